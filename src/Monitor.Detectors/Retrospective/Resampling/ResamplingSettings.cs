namespace Monitor.Detectors.Retrospective;

/// <summary>Those settings of a test that its Monte Carlo p-value depends on.</summary>
internal sealed record ResamplingSettings(double Alpha, int Permutations, int PermutationBlock, long Seed, int? Threads);
