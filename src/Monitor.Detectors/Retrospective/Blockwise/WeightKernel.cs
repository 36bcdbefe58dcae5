namespace Monitor.Detectors.Retrospective;

/// <summary>I_w(x), the integral of cos(ux) w(u) over all u, in closed form.</summary>
internal readonly record struct WeightKernel(FourierWeight Weight, double A)
{
    public static WeightKernel Published => new(FourierWeight.Gaussian, 1.5);

    public double At(double x) => Weight switch
    {
        FourierWeight.Gaussian => Math.Sqrt(Math.PI / A) * Math.Exp(-x * x / (4 * A)),
        FourierWeight.Laplace => 2 * A / ((A * A) + (x * x)),
        _ => x == 0 ? 2 * A : 2 * Math.Sin(A * x) / x,
    };
}
