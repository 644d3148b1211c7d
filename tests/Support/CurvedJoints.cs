using FixtureMesh.Sdk;
using FixtureMesh.V1;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>Joints on a barrel or a cone. A node's index is its column times the rows, plus its row.</summary>
internal static class CurvedJoints
{
    public const string Doubler = "<b>doubler</b>";

    private const int SpliceColumns = 30, SpliceRows = 11, RingColumns = 120, RingRows = 4;
    private const double Radius = 1350;

    /// <summary>
    /// A doubler over part of a wing; the wing and a box side by side; a strap under both. Between the wing and the
    /// box, row 5 has only the strap. Columns are 40 mm apart and rows 20 mm, but for the jitter.
    /// </summary>
    /// <param name="jitter">How far a node may be off the grid, in spacings.</param>
    public static JointUpload Splice(double jitter = 0)
    {
        var random = new Random(1);
        double Near(int index) => index + jitter * (2 * random.NextDouble() - 1);
        Node NodeAt(int column, int row) => OnBarrel(40 * Near(column), 20 * Near(row));
        JointUpload upload = Mesh("splice", SpliceColumns, SpliceRows, NodeAt);
        AddPart(upload, Doubler, SpliceRows, (column, row) => column is >= 8 and < 20 && row is >= 7 and < 10);
        AddPart(upload, "wing", SpliceRows, (_, row) => row > 5);
        AddPart(upload, "box", SpliceRows, (_, row) => row < 5);
        AddPart(upload, "strap", SpliceRows, null);
        upload.Joint.Interfaces.AddRange(
            [new() { Upper = 0, Lower = 1 }, new() { Upper = 1, Lower = 3 }, new() { Upper = 2, Lower = 3 }]);
        return Finish(upload, SpliceRows, (column, row) => column % 3 == 1 && row is 2 or 8);
    }

    /// <summary>Two barrels that overlap by 66 mm, 8,482 mm around, with a doubler over a part of them.</summary>
    public static JointUpload Ring() =>
        Band("ring", (column, row) => OnBarrel(2 * Math.PI * Radius * column / RingColumns, 22 * row));

    /// <summary>The same on a cone, which unrolls to a sector of 120°.</summary>
    public static JointUpload Cone() => Band("cone", (column, row) =>
    {
        (double slant, double turn) = (1500 + 22 * row, 2 * Math.PI * column / RingColumns);
        (double sine, double cosine) = Math.SinCos((turn - Math.PI) / 3);
        var place = new Vector
        {
            X = slant * Math.Sqrt(8) / 3,
            Y = slant / 3 * Math.Sin(turn),
            Z = slant / 3 * Math.Cos(turn),
        };
        return new Node { X = slant * sine, Y = slant * cosine, Place = place };
    });

    private static JointUpload Band(string name, Func<int, int, Node> nodeAt)
    {
        JointUpload upload = Mesh(name, RingColumns, RingRows, nodeAt);
        AddPart(upload, Doubler, RingRows, (column, _) => column is >= 30 and < 42);
        AddPart(upload, "front", RingRows, null);
        AddPart(upload, "rear", RingRows, null);
        return Finish(upload, RingRows, (column, row) => column % 4 == 1 && row == 1);
    }

    private static Node OnBarrel(double around, double along)
    {
        (double sine, double cosine) = Math.SinCos(around / Radius);
        var place = new Vector { X = 12_000 + along, Y = Radius * sine, Z = Radius * cosine };
        return new Node { X = around, Y = along, Place = place };
    }

    private static JointUpload Mesh(string name, int columns, int rows, Func<int, int, Node> nodeAt)
    {
        var upload = new JointUpload { Joint = { Name = name, FastenerForce = 1000, Samples = { "s1" } } };
        for (int index = 0; index < columns * rows; index++)
        {
            upload.Joint.Nodes.Add(nodeAt(index / rows, index % rows));
            upload.Joint.Nodes[index].Id = $"N{index}";
        }

        return upload;
    }

    /// <summary>A sheet on an elastic bed: a load's effect fades with the distance in space.</summary>
    private static void AddPart(JointUpload upload, string name, int rows, Func<int, int, bool>? covers)
    {
        IEnumerable<int> all = Enumerable.Range(0, upload.Joint.Nodes.Count);
        var part = new Part { Name = name, Covers = { all.Where(at => covers?.Invoke(at / rows, at % rows) == true) } };
        Vector[] places = [.. upload.Joint.NodesOf(part).Select(node => node.Place)];
        static double Distance(Vector a, Vector b) => double.Hypot(double.Hypot(a.X - b.X, a.Y - b.Y), a.Z - b.Z);
        Matrix<double> compliance = Matrix<double>.Build.Dense(
            places.Length, places.Length, (i, j) => 3e-4 * Math.Exp(-Distance(places[i], places[j]) / 150));
        part.ComplianceArrayId = upload.AddArray(compliance.ToRowMajorArray());
        upload.Joint.Parts.Add(part);
    }

    private static JointUpload Finish(JointUpload upload, int rows, Func<int, int, bool> isHole)
    {
        Joint joint = upload.Joint;
        IEnumerable<int> holes = Enumerable.Range(0, joint.Nodes.Count).Where(node => isHole(node / rows, node % rows));
        joint.Holes.AddRange(holes.Select((node, hole) => new Hole { Id = TestJoint.HoleId(hole), Node = node }));
        foreach ((int index, Interface face) in new JointStack(joint).Interfaces.Index())
        {
            double Gap(int node) => 0.3 + 0.1 * index + 0.2 * Math.Sin(joint.Nodes[node].X / 200 + index);
            joint.GapArrayIds.Add(upload.AddArray(Array.ConvertAll(face.Nodes, Gap)));
        }

        return upload;
    }
}
