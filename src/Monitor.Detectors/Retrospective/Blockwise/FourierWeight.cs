namespace Monitor.Detectors.Retrospective;

/// <summary>The weight function w(u) of T_Four and T_cf, with its parameter a.</summary>
public enum FourierWeight
{
    /// <summary>exp(-a u²).</summary>
    Gaussian,

    /// <summary>exp(-a |u|).</summary>
    Laplace,

    /// <summary>1 on (-a, a), 0 elsewhere.</summary>
    Uniform,
}
