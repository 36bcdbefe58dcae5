namespace Monitor.Detectors.Retrospective;

/// <summary>How a blockwise test measures the disagreement between its blocks.</summary>
public enum BlockStatistic
{
    /// <summary>T_Four of Wornowizki, Fried and Meintanis. Small values speak for a change.</summary>
    Fourier,

    /// <summary>T_N of Dehling, Fried and Wornowizki: the mean distance between the blocks' logarithms.</summary>
    Gini,

    /// <summary>T_Log: the logarithm of the pooled estimate against the mean of the blocks' logarithms.</summary>
    Log,

    /// <summary>T_cf: the range of the blocks' characteristic-function measures of spread. Depends on the unit.</summary>
    Cf,

    /// <summary>T_Max: the range of the blocks' estimates. Depends on the unit.</summary>
    Max,
}
