using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Tests.EndToEnd.Shapes;

namespace FixtureMesh.Tests.EndToEnd.Protecting;

/// <summary>What CalculiX prints for a part's own deck under the tool's load cards.</summary>
/// <param name="Strains">By element, at each integration point: xx, yy, zz, xy, xz and yz in the basic axes.</param>
internal sealed record CalculixRun(ILookup<int, double[]> Strains, Dictionary<int, Vector3D> Displacements)
{
    public static async Task<CalculixRun> OfAsync(Scratch folder, IEnumerable<string> deck, string set, string cards)
    {
        string step =
            cards.EndsWith(".bdf", StringComparison.Ordinal) ? StepOfForceCards(cards) : File.ReadAllText(cards);
        string prints = $"*EL PRINT,ELSET={set},GLOBAL=YES\nE\n*NODE PRINT,NSET=NALL\nU\n*END STEP";
        folder.Write("loaded.inp", string.Join('\n', deck.Append(step.Replace("*END STEP", prints))));
        await CurvedJoint.RunCalculixAsync(folder.Root, "loaded");
        double[][] rows =
        [
            .. from line in File.ReadLines(folder["loaded.dat"])
               let cells = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
               where cells.Length > 0 && char.IsDigit(cells[0][0])
               select cells.TakeWhile(cell => double.TryParse(cell, out _)).Select(double.Parse).ToArray(),
        ];
        return new CalculixRun(
            rows.Where(row => row.Length == 8).ToLookup(row => (int)row[0], row => row[2..]),
            rows.Where(row => row.Length == 4)
                .ToDictionary(row => (int)row[0], row => new Vector3D(row[1], row[2], row[3])));
    }

    /// <summary>
    /// In microstrain, the largest principal strain in the plane of an element's two broad faces. Its points lie in two
    /// layers, at 1/√3 of the way to those faces.
    /// </summary>
    public double OnTheFaces(int element, Vector3D normal)
    {
        double[][] points = [.. Strains[element]];
        Vector3D x = new Vector3D(1, 0, 0).Across(normal).Unit, y = normal.Cross(x);
        double On(double height)
        {
            double Part(int part) =>
                points.Select((point, at) => point[part] * (1 + (2 * at < points.Length ? -height : height))).Average();
            double Between(Vector3D a, Vector3D b) => Part(0) * a.X * b.X + Part(1) * a.Y * b.Y + Part(2) * a.Z * b.Z
                + Part(3) * (a.X * b.Y + a.Y * b.X) + Part(4) * (a.X * b.Z + a.Z * b.X) + Part(
                    5) * (a.Y * b.Z + a.Z * b.Y);
            (double xx, double yy, double xy) = (Between(x, x), Between(y, y), Between(x, y));
            return Math.Abs(xx + yy) / 2 + double.Hypot((xx - yy) / 2, xy);
        }

        return 1e6 * Math.Max(On(Math.Sqrt(3)), On(-Math.Sqrt(3)));
    }

    /// <summary>Reads large-field FORCE cards by their columns.</summary>
    private static string StepOfForceCards(string path)
    {
        IEnumerable<string> loads =
            from card in File.ReadLines(path).Where(line => !line.StartsWith('$')).Chunk(2)
            from axis in Enumerable.Range(1, 3)
            let force = double.Parse(card[0][56..72]) * double.Parse(card[1].Substring(16 * axis - 8, 16))
            select $"{int.Parse(card[0][24..40])},{axis},{force:E9}\n";
        return $"*STEP\n*STATIC\n*CLOAD\n{string.Concat(loads)}*END STEP\n";
    }
}
