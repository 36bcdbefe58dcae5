namespace Monitor.Detectors.Retrospective;

/// <summary>The model x(t) = Σ ar(i) x(t - i) + e(t) + Σ ma(j) e(t - j) of a centred series.</summary>
/// <param name="Autoregressive">The coefficients ar(1) to ar(p).</param>
/// <param name="MovingAverage">The coefficients ma(1) to ma(q).</param>
public sealed record ArmaModel(IReadOnlyList<double> Autoregressive, IReadOnlyList<double> MovingAverage);
