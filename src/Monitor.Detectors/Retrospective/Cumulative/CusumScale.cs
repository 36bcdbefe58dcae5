namespace Monitor.Detectors.Retrospective;

/// <summary>What the cumulative sums of <see cref="CusumTest"/> are divided by.</summary>
public enum CusumScale
{
    /// <summary>The Bartlett long-run standard deviation with bandwidth floor(sqrt n). Allows for mild dependence, at a cost in power.</summary>
    LongRun,

    /// <summary>The plain standard deviation of the squares or fourth powers.</summary>
    Independent,

    /// <summary>Its value for normal data: sqrt 2 or sqrt 96 / 3 times their mean. Wrong for any other distribution.</summary>
    Gaussian,
}
