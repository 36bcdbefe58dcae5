namespace Monitor.Detectors.Retrospective;

/// <summary>The caller's hold on a long computation.</summary>
internal readonly record struct Supervision(IProgress<double>? Progress, CancellationToken Cancellation)
{
    public void Reached(double share)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report(share);
    }
}
