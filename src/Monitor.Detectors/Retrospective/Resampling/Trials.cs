namespace Monitor.Detectors.Retrospective;

/// <summary>Draws so many reorderings, and counts those whose statistic is at least <paramref name="level"/>. An instance serves one thread.</summary>
internal delegate int Trials(ref SplitMix random, int draws, double level);
