using System.Numerics;
using System.Runtime.CompilerServices;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> At(Vector<double> x) => Weight switch
    {
        FourierWeight.Gaussian => Math.Sqrt(Math.PI / A) * Vector.Exp(x * x * (-1 / (4 * A))),
        FourierWeight.Laplace => Vector.Create(2 * A) / (Vector.Create(A * A) + (x * x)),
        _ => Vector.ConditionalSelect(Vector.Equals(x, Vector<double>.Zero), Vector.Create(2 * A), 2 * Vector.Sin(A * x) / x),
    };
}
