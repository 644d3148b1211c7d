using FixtureMesh.Mechanics.Plates;

namespace FixtureMesh.Tests.Pure.Mechanics;

/// <summary>A base for tests that refine a plate's mesh towards a known deflection.</summary>
public abstract class PlateConvergence(ITestOutputHelper output)
{
    private protected static readonly PlateMaterial Aluminium =
        new(72_000, 72_000, 0.33, 72_000 / 2.66, 72_000 / 2.66, 72_000 / 2.66);

    private protected static double Deflection(Plate plate, (double X, double Y) at) =>
        Conditions.Condense(PlateAssembler.Assemble(plate, [at.X], [at.Y]), 1).Compliance[0, 0];

    private protected void AssertConverges(
        double reference, double tolerance, Func<double, double> deflection, params double[] sizes)
    {
        double[] errors = [.. sizes.Select(size => deflection(size) / reference - 1)];
        output.WriteLine(string.Join(" | ", sizes.Zip(errors, (size, error) => $"{size} mm: {100 * error:F2}%")));
        Assert.InRange(errors[^1], -tolerance, tolerance);
        Assert.True(Math.Abs(errors[^1] - errors[^2]) < Math.Abs(errors[1] - errors[0]) / 4, string.Join(" ", errors));
    }
}
