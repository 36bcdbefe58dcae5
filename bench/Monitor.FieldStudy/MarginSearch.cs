using System.Globalization;
using Monitor.Detectors.Streaming.Memory;

namespace Monitor.FieldStudy;

/// <summary>A search by coordinates over the weights of the margins. A weight of 0 stays 0.</summary>
internal static class MarginSearch
{
    private const double Step = 1.4;

    private static readonly Part<Margins, Margin>[] Families =
    [
        new(nameof(Margins.Burst), all => all.Burst, (all, one) => all with { Burst = one }),
        new(nameof(Margins.Rise), all => all.Rise, (all, one) => all with { Rise = one }),
        new(nameof(Margins.Context), all => all.Context, (all, one) => all with { Context = one }),
        new(nameof(Margins.Swing), all => all.Swing, (all, one) => all with { Swing = one }),
        new(nameof(Margins.Fall), all => all.Fall, (all, one) => all with { Fall = one }),
        new(nameof(Margins.Creep), all => all.Creep, (all, one) => all with { Creep = one }),
        new(nameof(Margins.Spikes), all => all.Spikes, (all, one) => all with { Spikes = one }),
        new(nameof(Margins.HeavierTails), all => all.HeavierTails, (all, one) => all with { HeavierTails = one }),
        new(nameof(Margins.LighterTails), all => all.LighterTails, (all, one) => all with { LighterTails = one }),
        new(nameof(Margins.Knocks), all => all.Knocks, (all, one) => all with { Knocks = one }),
        new(nameof(Margins.Blockwise), all => all.Blockwise, (all, one) => all with { Blockwise = one }),
    ];

    private static readonly Part<Margin, double>[] Weights =
    [
        new(nameof(Margin.Least), margin => margin.Least, (margin, weight) => margin with { Least = weight }),
        new(nameof(Margin.SamplingError), margin => margin.SamplingError, (margin, weight) => margin with { SamplingError = weight }),
        new(nameof(Margin.Youth), margin => margin.Youth, (margin, weight) => margin with { Youth = weight }),
        new(nameof(Margin.Width), margin => margin.Width, (margin, weight) => margin with { Width = weight }),
        new(nameof(Margin.YoungWidth), margin => margin.YoungWidth, (margin, weight) => margin with { YoungWidth = weight }),
        new(nameof(Margin.Scatter), margin => margin.Scatter, (margin, weight) => margin with { Scatter = weight }),
    ];

    /// <summary>Tries each weight a step larger and smaller, and keeps a step that is an improvement, until a whole round finds none.</summary>
    public static Margins Run(Margins start, Func<Margins, bool> improves, TextWriter log)
    {
        var best = start;
        for (var hasMoved = true; hasMoved;)
        {
            hasMoved = false;
            foreach (var (family, weight) in from family in Families from weight in Weights select (family, weight))
            {
                var present = weight.Get(family.Get(best));
                double[] steps = present == 0 ? [] : [ToTwoDigits(present * Step), ToTwoDigits(present / Step)];
                var candidates = steps.Select(step => family.With(best, weight.With(family.Get(best), step)));
                if (candidates.FirstOrDefault(improves) is { } better)
                {
                    (best, hasMoved) = (better, true);
                    log.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{family.Name}.{weight.Name}: from {present} to {weight.Get(family.Get(best))}"));
                }
            }
        }

        return best;
    }

    /// <summary>The margins as the arguments of <see cref="Margins.Shipped"/>.</summary>
    public static string AsSource(Margins margins) => string.Join(",\n", Families.Select(family => $"{family.Name}: new({AsSource(family.Get(margins))})"));

    private static string AsSource(Margin margin) =>
        string.Join(", ", Weights.Where(weight => weight.Get(margin) != 0).Select(weight => string.Create(CultureInfo.InvariantCulture, $"{weight.Name}: {weight.Get(margin)}")));

    private static double ToTwoDigits(double value) => double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private sealed record Part<TWhole, TPart>(string Name, Func<TWhole, TPart> Get, Func<TWhole, TPart, TWhole> With);
}
