using System.Globalization;
using System.Text.RegularExpressions;

namespace Monitor.Host.Configuration;

/// <summary>
/// <c>${NAME}</c> and <c>${NAME:-default}</c>. They are masked before YAML is parsed and filled in afterwards,
/// so that their braces are harmless inside <c>[...]</c> and no variable's content can change the file's structure.
/// </summary>
internal sealed partial class EnvironmentReferences(Func<string, string?> environment)
{
    private readonly List<Match> references = [];

    public string Mask(string yaml) => Reference().Replace(yaml, reference =>
    {
        references.Add(reference);
        return $"\uE000{references.Count - 1}\uE001";
    });

    public string Unmask(string masked) => Replace(masked, reference => reference.Value);

    public string Expand(string masked, string place) => Replace(masked, reference =>
    {
        if (reference.Groups["escape"].Success)
        {
            return reference.Value[1..];
        }

        string name = reference.Groups["name"].Value;
        string? value = environment(name);
        return reference.Groups["default"] is { Success: true } fallback && string.IsNullOrEmpty(value)
            ? fallback.Value
            : value ?? throw new UsageException($"{place}: the environment variable {name} is not set.");
    });

    [GeneratedRegex(@"(?<escape>\$)?\$\{(?<name>[A-Za-z_][A-Za-z0-9_]*)(?::-(?<default>[^}\n]*))?\}")]
    private static partial Regex Reference();

    [GeneratedRegex("\uE000([0-9]{1,6})\uE001")]
    private static partial Regex Masked();

    private string Replace(string masked, Func<Match, string> replacement) => Masked().Replace(masked, mask =>
        int.Parse(mask.Groups[1].ValueSpan, CultureInfo.InvariantCulture) is var index && index < references.Count ? replacement(references[index]) : mask.Value);
}
