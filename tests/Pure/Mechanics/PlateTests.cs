using System.Text;
using FixtureMesh.Mechanics.Plates;
using static FixtureMesh.Mechanics.Plates.EdgeSupport;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class PlateTests(ITestOutputHelper output)
{
    private static readonly PlateMaterial Aluminium = new(72_000, 72_000, 0.33, 72_000 / 2.66, 72_000 / 2.66, 72_000 / 2.66);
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

    [Theory]
    [InlineData(0, 0.01)]
    [InlineData(20, 0.03)]
    public async Task Deflection_OfACantileverPanel_AgreesWithCalculiXsSolidModel(double stringerHeight, double tolerance)
    {
        var panel = new Plate(0, 400, 0, 300, 5, Aluminium, [Free, Free, Clamped, Free], null)
        {
            Stringers = stringerHeight > 0 ? [new Stringer(false, 100, 0, 300, 5, stringerHeight, 72_000, Aluminium.Shear), new Stringer(false, 300, 0, 300, 5, stringerHeight, 72_000, Aluminium.Shear)] : [],
        };

        AssertConverges(await CalculixAsync(stringerHeight), tolerance, size => Deflection(panel with { ElementSize = size }, (400, 300)), 100, 50, 25, 12.5);
    }

    private static double Deflection(Plate plate, (double X, double Y) at) =>
        Conditions.Condense(PlateAssembler.Assemble(plate, [at.X], [at.Y]), 1).Compliance[0, 0];

    /// <summary>The corner's deflection under 1 N, from bricks of about 5 mm with incompatible modes.</summary>
    private static async Task<double> CalculixAsync(double stringerHeight)
    {
        double[] xs = [0, .. Enumerable.Range(0, 80).Select(i => 2.5 + 5 * i), 400], zs = [0, 5, .. Enumerable.Range(1, 3).Select(k => 5 + stringerHeight * k / 3)];
        OrderedDictionary<(int I, int J, int K), int> nodes = [];
        int Node(int i, int j, int k) => nodes.TryGetValue((i, j, k), out int id) ? id : nodes[(i, j, k)] = nodes.Count + 1;
        var bricks = (from i in Enumerable.Range(0, 81)
                      from j in Enumerable.Range(0, 40)
                      from k in Enumerable.Range(0, stringerHeight > 0 && i is 20 or 60 ? 4 : 1)
                      select string.Join(",", new[] { k, k + 1 }.SelectMany(z => new[] { Node(i, j, z), Node(i + 1, j, z), Node(i + 1, j + 1, z), Node(i, j + 1, z) }))).ToList();
        StringBuilder deck = new StringBuilder("*NODE\n").AppendJoin("", nodes.Select(node => $"{node.Value},{xs[node.Key.I]},{7.5 * node.Key.J},{zs[node.Key.K]:F6}\n"))
            .Append("*ELEMENT,TYPE=C3D8I,ELSET=E\n").AppendJoin("", bricks.Select((corners, index) => $"{index + 1},{corners}\n"))
            .Append("*BOUNDARY\n").AppendJoin("", nodes.Where(node => node.Key.J == 0).Select(node => $"{node.Value},1,3\n"))
            .Append($"*NSET,NSET=TIP\n{Node(81, 40, 0)}\n*MATERIAL,NAME=M\n*ELASTIC\n72000,0.33\n*SOLID SECTION,ELSET=E,MATERIAL=M\n")
            .Append("*STEP\n*STATIC\n*CLOAD\nTIP,3,1\n*NODE PRINT,NSET=TIP\nU\n*END STEP\n");
        using var folder = new Scratch();
        folder.Write("panel.inp", deck.ToString());
        (await Child.RunAsync("ccx", ["panel"], folder: folder.Root)).Succeeded();
        return double.Parse(File.ReadAllText(folder["panel.dat"]).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)[^1]);
    }

    private void AssertConverges(double reference, double tolerance, Func<double, double> deflection, params double[] sizes)
    {
        double[] errors = [.. sizes.Select(size => deflection(size) / reference - 1)];
        output.WriteLine(string.Join(" | ", sizes.Zip(errors, (size, error) => $"{size} mm: {100 * error:F2}%")));
        Assert.InRange(errors[^1], -tolerance, tolerance);
        Assert.True(Math.Abs(errors[^1] - errors[^2]) < Math.Abs(errors[1] - errors[0]) / 4, string.Join(" ", errors));
    }
}
