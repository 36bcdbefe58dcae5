namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The distribution of a functional of a Brownian bridge that has no closed form, simulated on a grid.
/// It does not depend on the data, so the latest simulation is kept for the next series.
/// </summary>
internal sealed class SimulatedLimit(int gridSize, Func<int, double, IOrderStatistic> newStatistic)
{
    private volatile Simulation? _latest;

    public double PValue(double observed, double parameter, Resampler resampler) =>
        resampler.PValue(Draws(parameter, resampler).Count(draw => draw >= observed));

    public double[] Draws(double parameter, Resampler resampler)
    {
        var settings = resampler.Settings;
        var key = (parameter, settings.Permutations, settings.Seed);
        var simulation = _latest;
        if (simulation is null || simulation.Key != key)
        {
            var wholeSeries = new Resampler(settings, resampler.Supervision, DecisionOnly: false);
            _latest = simulation = new Simulation(key, wholeSeries.DrawFromLimit(gridSize, () => newStatistic(gridSize, parameter)));
        }

        return simulation.Draws;
    }

    private sealed record Simulation((double Parameter, int Draws, long Seed) Key, double[] Draws);
}
