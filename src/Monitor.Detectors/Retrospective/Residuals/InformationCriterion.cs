namespace Monitor.Detectors.Retrospective;

/// <summary>How the order of an ARMA model is chosen.</summary>
public enum InformationCriterion
{
    /// <summary>Schwarz's criterion: log n a coefficient.</summary>
    Bic,

    /// <summary>Akaike's criterion: 2 a coefficient, which tends to choose larger models.</summary>
    Aic,
}
