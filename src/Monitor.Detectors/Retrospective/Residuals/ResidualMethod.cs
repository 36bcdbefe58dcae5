namespace Monitor.Detectors.Retrospective;

/// <summary>A method that works on the residuals of an ARMA model and decides by a rule, without a p-value.</summary>
public abstract record ResidualMethod : ChangeTest
{
    private protected ResidualMethod()
    {
    }

    /// <summary>The largest p and q tried, from 0 (no model) to 5. The default is 2.</summary>
    public int MaxOrder { get; init; } = 2;

    /// <summary>How p and q are chosen. The default is BIC.</summary>
    public InformationCriterion Criterion { get; init; }

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.RequireDefined(Criterion, nameof(Criterion));
        SettingRange.Require(MaxOrder is >= 0 and <= 5, nameof(MaxOrder), "The largest ARMA order must be from 0 to 5.");
    }

    private protected static ChangeResult NoResiduals(ArmaModel model) =>
        ChangeResult.NotTested("the series has no random variation once its ARMA model is taken out") with { Arma = model };
}
