using System.Globalization;
using Monitor.Host.Page.Markup;
using OxyPlot;

namespace Monitor.Host.Page.Plots;

/// <summary>
/// Takes OxyPlot's drawing as SVG that fits any width and theme, which its own exporter's does not: shapes stretch while text
/// keeps its size, and a colour stands for CSS classes.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    public const int Width = 1000;

    private const double EdgeRoom = 40;

    private readonly List<string> styles = [];
    private readonly List<Html> shapes = [];
    private readonly List<Html> labels = [];
    private Html title;
    private int clips;
    private int labelsBelow;

    public override int ClipCount => clips;

    /// <summary>Those of the horizontal axis, which gives their indices as its labels.</summary>
    public IReadOnlyList<Tick> Ticks { get; set; } = [];

    /// <summary>The colour to give OxyPlot for a shape with these CSS classes.</summary>
    public OxyColor Style(string classes)
    {
        if (!styles.Contains(classes))
        {
            styles.Add(classes);
        }

        return OxyColor.FromRgb(0, 0, (byte)styles.IndexOf(classes));
    }

    public Html ToSvg(string description, int height) => Html.Of($"""
        <svg class="plot" height="{height}" role="img" aria-label="{description}"><svg viewBox="0 0 {Width} {height}" preserveAspectRatio="none">{shapes}</svg>{labels}</svg>
        """);

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        Draw(points, stroke, "");

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        Draw(points, fill, "z");

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        if (halign == HorizontalAlignment.Right)
        {
            labels.Add(Html.Of($"""<text class="y" x="-8" y="{p.Y:0.#}">{text}</text>"""));
        }
        else
        {
            // A phone has room for every other label, and for none at the right edge.
            string style = p.X > Width - EdgeRoom ? "x last wide" : labelsBelow++ % 2 == 1 ? "x wide" : "x";
            labels.Add(Ticks.First(tick => tick.Index == long.Parse(text, CultureInfo.InvariantCulture)).ToText(style, p.X / Width, p.Y));
        }
    }

    // The margins are fixed, so no layout depends on this.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) => default;

    public override void SetToolTip(string text) => title = text is null ? Html.None : Html.Of($"<title>{text}</title>");

    // The inner SVG clips at the sides, and the vertical axis covers all that is drawn.
    public override void PushClip(OxyRect clippingRectangle) => clips++;

    public override void PopClip() => clips--;

    private void Draw(IList<ScreenPoint> points, OxyColor colour, string closing)
    {
        if (colour.IsVisible() && points.Count > 1)
        {
            string path = string.Join(' ', points.Select(point => string.Create(CultureInfo.InvariantCulture, $"{point.X:0.#},{point.Y:0.#}")));
            shapes.Add(Html.Of($"""<path class="{styles[colour.B]}" d="M{path}{closing}">{title}</path>"""));
        }
    }
}
