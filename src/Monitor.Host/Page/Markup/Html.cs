using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Markup;

/// <summary>Markup that is safe to send. Whatever goes into a hole of <c>Html.Of($"...")</c> is encoded, unless it is markup itself.</summary>
internal readonly struct Html
{
    private readonly string? markup;

    private Html(string markup) => this.markup = markup;

    public static Html None => default;

    public static Html Of(Template template) => new(template.ToString());

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts));

    /// <summary>Markup from the program's own source, never from a user.</summary>
    public static Html Trusted(string markup) => new(markup);

    public override string ToString() => markup ?? "";

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder text = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Html markup) => text.Append(markup.ToString());

        public void AppendFormatted(IEnumerable<Html> parts) => text.AppendJoin("", parts);

        public void AppendFormatted(string? value) => text.Append(WebUtility.HtmlEncode(Spelling.Printable(value ?? "")));

        public void AppendFormatted(double value, string? format = null) => text.Append(value.ToString(format, CultureInfo.InvariantCulture));

        public override string ToString() => text.ToString();
    }
}
