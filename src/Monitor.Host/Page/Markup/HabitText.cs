namespace Monitor.Host.Page.Markup;

/// <summary>Whether a series counts as steady or restless, and what that means for its pages.</summary>
internal static class HabitText
{
    public static string NameOf(bool? isRestless) => isRestless switch { true => "restless", false => "steady", null => Parts.Unknown };

    public static Html Fact(bool? isRestless) => isRestless is { } known
        ? Parts.Fact("Counts as", NameOf(known), known ? "only what goes beyond its habits pages" : "any change of regime pages")
        : Html.None;
}
