namespace Monitor.Host.Commands.Input;

/// <summary>Tells from a series' first values whether it wanders as prices do.</summary>
internal sealed class PriceSigns
{
    private const int Fewest = 100;
    private const int Most = 1000;

    private long count;
    private double first;
    private double previous;
    private double previousStep;
    private double sum;
    private double squares;
    private double stepSquares;
    private double stepProducts;

    public bool IsPositive { get; private set; } = true;

    public bool IsFull => count == Most;

    /// <summary>
    /// A random walk of n steps has a variance of about n/6 steps' and uncorrelated steps. A drifting sensor's noise makes its steps alternate.
    /// </summary>
    public bool Wanders => count >= Fewest && stepSquares > 0 && squares - (sum * sum / count) > count / 50.0 * stepSquares && Math.Abs(stepProducts / stepSquares) < 0.25;

    public bool LooksLikePrices => IsPositive && Wanders;

    public void Add(double value)
    {
        if (IsFull)
        {
            return;
        }

        first = count == 0 ? value : first;
        double step = count++ == 0 ? 0 : value - previous;
        (sum, squares) = (sum + value - first, squares + ((value - first) * (value - first)));
        (stepSquares, stepProducts) = (stepSquares + (step * step), stepProducts + (step * previousStep));
        (previous, previousStep) = (value, step);
        IsPositive &= value > 0;
    }
}
