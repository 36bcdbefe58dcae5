using System.CommandLine;
using Monitor.Host.Configuration;

namespace Monitor.Host.Commands.Test;

/// <summary>The flags that choose and tune a method.</summary>
internal sealed class MethodFlags
{
    private readonly Option<bool> tsay = new("--tsay") { Description = "ratio: Tsay's variant, which compares whole sides and adjusts to the end." };
    private readonly Option<string>[] valued =
    [
        Flag("--method", "NAME", "fourier (the default), gini, log, cf, max, cusum, mosum, mood, segment, ratio or bai-perron."),
        Flag("--moment", "variance|kurtosis|fourth|mad", "What should be constant. Default: variance."),
        Flag("--alpha", "P", "The significance level. Default: 0.05."),
        Flag("--center", "mean|none", "Take out the whole series' mean (the default), or nothing."),
        Flag("--calibration", "permutation|asymptotic", "Where the p-value comes from. Default: permutation; for gini, asymptotic."),
        Flag("--permutations", "N", "Default: 2000."),
        Flag("--permutation-block", "N", "Permute runs of this many values, for a series that is not independent. Default: 1."),
        Flag("--seed", "N", "Fixes the permutations. Default: 1."),
        Flag("--threads", "N", "The most threads to use. It never changes a result. Default: one a processor."),
        Flag("--locator", "likelihood|blocks|peak", "How a change is placed: by likelihood (the default), or by the method's own rule."),
        Flag("--blocks", "N", "The number of equal blocks. Default: 10; for gini, floor(n^0.3)."),
        Flag("--edges", "LIST", "In place of equal blocks: the indices at which later blocks begin, with commas."),
        Flag("--weight", "gaussian|laplace|uniform", "fourier, cf: the weight function. Default: gaussian."),
        Flag("--weight-a", "A", "fourier, cf: its parameter. Default: 1.5."),
        Flag("--gini-exponent", "A", "gini: above 0 and below 2. Default: 1."),
        Flag("--cusum-scale", "long-run|independent|gaussian", "cusum: what the sums are divided by. Default: long-run."),
        Flag("--bandwidth", "SHARE", "mosum: the window as a share of the series. Default: 0.15."),
        Flag("--segment-exponent", "A", "segment: from 0 to below 0.5; larger favours shorter stretches. Default: 0.25."),
        Flag("--window", "D", "ratio: the values on each side. Default: 50."),
        Flag("--threshold", "C", "ratio: the ratio that counts as a change. Default: 4; with --tsay, 3.5."),
        Flag("--max-order", "N", "ratio, bai-perron: the largest ARMA order tried; 0 fits no model. Default: 2."),
        Flag("--criterion", "bic|aic", "ratio, bai-perron: how the order is chosen. Default: bic."),
        Flag("--trim", "SHARE", "bai-perron: the shortest segment as a share of the series. Default: 0.15."),
        Flag("--max-breaks", "N", "bai-perron: the most breaks. Default: 5."),
    ];

    public void AddTo(Command command)
    {
        Array.ForEach(valued, command.Add);
        command.Add(tsay);
    }

    /// <summary>The flags that were given, by name.</summary>
    public Dictionary<string, Setting> Given(ParseResult parsed) => valued
        .Select(flag => (flag.Name, Text: parsed.GetValue(flag)))
        .Append((tsay.Name, Text: parsed.GetValue(tsay) ? "true" : null))
        .Where(flag => flag.Text is not null)
        .ToDictionary(flag => flag.Name, flag => new Setting(flag.Name, flag.Text!));

    private static Option<string> Flag(string name, string helpName, string description) => new(name) { HelpName = helpName, Description = description };
}
