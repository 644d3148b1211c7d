using FixtureMesh.Mechanics.Plates;
using static FixtureMesh.Mechanics.Plates.EdgeSupport;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class PlateTests(ITestOutputHelper output) : PlateConvergence(output)
{
    private static readonly PlateMaterial Laminate = new(130_000, 20_000, 0.3, 9000, 5000, 3500);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Deflection_OfASimplySupportedPlate_ConvergesOnNaviersSeries(bool isOrthotropic)
    {
        PlateMaterial material = isOrthotropic ? Laminate : Aluminium;
        double rigidity = 1.0 / 12 / (1 - material.Poisson * material.Poisson * material.YoungY / material.YoungX), series = 0;
        for (int m = 1; m < 400; m += 2)
        {
            for (int n = 1; n < 400; n += 2)
            {
                (double a, double b) = (Math.Pow(m * Math.PI / 1200, 2), Math.Pow(n * Math.PI / 800, 2));
                series += 4.0 / 1200 / 800 / (rigidity * (material.YoungX * a * a + 2 * material.Poisson * material.YoungY * a * b + material.YoungY * b * b) + material.Shear / 3 * a * b);
            }
        }

        AssertConverges(
            series, 0.002, size => Deflection(new Plate(0, 1200, 0, 800, 1, material, [Simple, Simple, Simple, Simple], size), (600, 400)), 100, 50, 25, 12.5);
    }

    [Fact]
    public void Deflection_OfAClampedSquare_ConvergesOnTheTabulatedValue() => AssertConverges(
        0.005612 * 1e6 * 12 * (1 - 0.33 * 0.33) / 72_000, 0.002, size =>
            Deflection(new Plate(0, 1000, 0, 1000, 1, Aluminium, [Clamped, Clamped, Clamped, Clamped], size), (500, 500)), 125, 62.5, 31.25, 15.625);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Deflection_OfAStiffenedStrip_IsThatOfItsTeeSection(bool isAlongX)
    {
        var material = new PlateMaterial(72_000, 72_000, 0, 36_000, 36_000, 36_000);
        var strip = new Plate(
            0, isAlongX ? 2000 : 40, 0, isAlongX ? 40 : 2000, 4, material, isAlongX ? [Simple, Simple, Free, Free] : [Free, Free, Simple, Simple], 10)
        {
            Stringers = [new Stringer(isAlongX, 20, 0, 2000, 5, 20, 72_000, 36_000)],
        };
        double inertia = 40 * 64 / 12.0 + 5 * 8000 / 12.0 + 160.0 * 100 / 260 * 12 * 12;

        Assert.Equal(1, Deflection(strip, isAlongX ? (1000, 20) : (20, 1000)) / (Math.Pow(2000, 3) / 48 / 72_000 / inertia), 0.005);
    }
}
