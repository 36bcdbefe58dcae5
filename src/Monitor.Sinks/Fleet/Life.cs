namespace Monitor.Sinks.Fleet;

/// <summary>A series' whole life, coarsely.</summary>
/// <param name="FirstIndex">The index of its first value.</param>
/// <param name="Count">How many values it covers.</param>
/// <param name="Width">The values in each stretch but the last.</param>
/// <param name="Stretches">Oldest first.</param>
internal sealed record Life(long FirstIndex, long Count, long Width, IReadOnlyList<LifeStretch> Stretches);

/// <summary>Neighbouring values. Spreads and tails are measured on the steps between values, in short blocks, so a wandering level does not inflate them.</summary>
/// <param name="Time">The time of its first value.</param>
/// <param name="Low">Its least value.</param>
/// <param name="High">Its greatest value.</param>
/// <param name="LeastSpread">The noise's standard deviation in its calmest block.</param>
/// <param name="MostSpread">The same in its roughest block.</param>
/// <param name="Kurtosis">The mean of its blocks' kurtoses. NaN if it never moved.</param>
internal readonly record struct LifeStretch(DateTime? Time, double Low, double High, double LeastSpread, double MostSpread, double Kurtosis);
