namespace Monitor.Detectors.Retrospective;

/// <summary>A method that examines a whole, finished series for changes. Instances are immutable and safe to share.</summary>
public abstract record ChangeTest
{
    private protected ChangeTest()
    {
    }

    /// <summary>What is taken out of the values first. The default is the mean of the whole series.</summary>
    public Centering Center { get; init; }

    private protected virtual int FewestValues => 20;

    /// <summary>Checks the settings, as <see cref="Run"/> does.</summary>
    /// <exception cref="ArgumentException">The setting named by <see cref="ArgumentException.ParamName"/> is not valid.</exception>
    public virtual void Validate() => SettingRange.RequireDefined(Center, nameof(Center));

    /// <summary>Examines a series. One that is constant or too short gives a result that says so.</summary>
    /// <param name="values">The series in time order.</param>
    /// <param name="progress">Receives, on any thread, the finished share of the present step. Each part that is tested starts from zero.</param>
    /// <param name="cancellationToken">Stops a long run.</param>
    /// <exception cref="ArgumentException">A setting is not valid, a value is not finite, or the series is too long for the method.</exception>
    public ChangeResult Run(ReadOnlySpan<double> values, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        Validate();
        var sample = Sample.Of(values, Center);
        var result = values.Length < FewestValues
            ? ChangeResult.NotTested($"the test needs at least {FewestValues} values and the series has {values.Length}")
            : Sample.IsConstant(values)
                ? ChangeResult.NotTested("the series is constant")
                : Examine(sample, new Supervision(progress, cancellationToken));
        return result with { Count = values.Length, Segments = Segment.Between(values, result.ChangePoints) };
    }

    private protected abstract ChangeResult Examine(Sample sample, Supervision supervision);
}
