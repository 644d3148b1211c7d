using System.Text;
using FixtureMesh.Mechanics.Plates;
using FixtureMesh.Tests.Pure.Mechanics;
using static FixtureMesh.Mechanics.Plates.EdgeSupport;

namespace FixtureMesh.Tests.EndToEnd.Mechanics;

public class CalculixPlateTests(ITestOutputHelper output) : PlateConvergence(output)
{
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
}
