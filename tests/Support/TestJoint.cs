using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>A small joint that can become a contact model, an upload or files.</summary>
/// <param name="Gaps">By sample, then interface and node.</param>
internal sealed record TestJoint(FlatShape Shape, Matrix<double>[] Compliances, double[][] Gaps)
{
    public static GapSample SampleInMm(string name, IEnumerable<double> gaps) =>
        new() { Name = name, Measured = new() { GapUnit = "mm", Gaps = { gaps } } };

    /// <summary>Beams on an elastic bed, with their nodes in random order. Their compliance changes sign, so they lever as plates do.</summary>
    public static TestJoint Random(int seed, int nodes = 40, int holes = 10, int parts = 2, int samples = 1)
    {
        var random = new Random(seed);
        int[] place = [.. Enumerable.Range(0, nodes)];
        random.Shuffle(place);
        Matrix<double>[] compliances =
            [.. Enumerable.Range(0, parts).Select(_ => BeddedBeam.Compliance(place, random))];
        double[][] gaps = [.. Enumerable.Range(0, samples).Select(_ => Enumerable.Range(0, parts - 1).SelectMany(_ =>
        {
            (double wave, double phase) = (0.2 + 0.4 * random.NextDouble(), 6 * random.NextDouble());
            return place.Select(at => 0.6 + 0.3 * Math.Sin(wave * at + phase) + 0.02 * random.NextDouble());
        }).ToArray())];
        int[] holeNodes = [.. Enumerable.Range(0, holes).Select(hole => Array.IndexOf(place, (2 * hole + 1) * nodes / (2 * holes)))];
        var shape = new FlatShape(
            [.. place.Select(at => 25.0 * at)],
            new double[nodes],
            holeNodes,
            [.. holeNodes.Select(_ => 1000.0)],
            parts,
            samples);
        return new TestJoint(shape, compliances, gaps);
    }

    public static string HoleId(int hole) => $"H{hole + 1}";

    public ContactCondition ToCondition()
    {
        JointShape shape = Shape.ToJointShape();
        double[] RowOf(int part, int node) => Compliances[part].Row(node).ToArray();
        ContactCondition condition = Conditions.Assemble(shape, RowOf).With(shape, Gaps);
        var openings = new DenseOpenings(shape);
        condition.Openings = openings;
        Action<int, double[]> takeRow = openings.RowTakerFor(Shape.Parts - 1);
        for (int node = 0; node < Shape.Nodes; node++)
            takeRow(node, RowOf(Shape.Parts - 1, node));
        return condition;
    }

    /// <summary>The same joint with springs of about this stiffness, each too weak to close its gap alone.</summary>
    public TestJoint Elastic(double stiffness = 5000, double force = 150) => this with
    {
        Shape = Shape with
        {
            Stiffnesses = [.. Shape.HoleNodes.Select((_, hole) => stiffness * (1 + hole % 3))],
            HoleForces = [.. Shape.HoleNodes.Select((_, hole) => force * (1 + hole % 2))],
        },
    };

    /// <summary>The definition of its floating parts: each moves rigidly by this many mm for a net newton.</summary>
    public TestJoint OnSoftSprings(double compliance)
    {
        Matrix<double> plane = Matrix<double>.Build
            .DenseOfColumnArrays([.. Shape.X.Select(_ => 1.0)], Shape.X, Shape.Y).QR().Q;
        Matrix<double> Held(Matrix<double> own, int part) =>
            Shape.Floating.Contains(part) ? own + compliance * Shape.Nodes * plane.TransposeAndMultiply(plane) : own;
        return this with { Shape = Shape with { Floating = [] }, Compliances = [.. Compliances.Select(Held)] };
    }

    public BatchScorer ToScorer(int threads = 1) => ToCondition().ToScorer(threads);

    public JointUpload ToUpload(string name = "test")
    {
        var upload = new JointUpload { Joint = { Name = name, FastenerForce = Shape.HoleForces[0] } };
        upload.Joint.Nodes.AddRange(Shape.X.Select((x, node) => new V1.Node { Id = $"{node + 1}", X = x, Y = Shape.Y[node] }));
        upload.Joint.Holes.AddRange(Shape.HoleNodes.Select((node, hole) => new V1.Hole { Id = HoleId(hole), Node = node, Force = Shape.HoleForces[hole] }));
        foreach ((int index, V1.Hole hole) in upload.Joint.Holes.Index())
        {
            hole.Stiffness = Shape.Stiffnesses?[index] ?? 0;
            if (Shape.Thrusts?[index] is double thrust)
                hole.Thrust = thrust;
        }

        upload.Joint.Parts.AddRange(Compliances.Select((c, part) => new V1.Part { Name = $"part{part}", ComplianceArrayId = upload.AddArray(c.ToRowMajorArray()) }));
        upload.Joint.Samples.AddRange(Gaps.Select((_, sample) => $"s{sample + 1}"));
        upload.Joint.GapArrayIds.AddRange(Enumerable.Range(0, Shape.Interfaces).Select(face =>
            upload.AddArray(Gaps.SelectMany((_, sample) => GapsOf(sample, face)).ToArray())));
        return upload;
    }

    /// <summary>Writes the joint's files and returns the path of joint.json.</summary>
    public string WriteTo(Scratch folder, string name = "test", string moreKeys = "")
    {
        folder.Write("nodes.csv", "id,x,y\n" + string.Concat(Shape.X.Select((x, node) => $"{node + 1},{x},{Shape.Y[node]}\n")));
        folder.Write("holes.csv", "id,node\n" + string.Concat(Shape.HoleNodes.Select((node, hole) => $"{HoleId(hole)},{node + 1}\n")));
        var parts = Compliances.Select((c, part) => new { name = $"part{part}", compliance = Path.GetFileName(folder.Write($"part{part}.mtx", MatrixMarket(c))) });
        var gaps = Enumerable.Range(0, Shape.Interfaces).Select(face => Path.GetFileName(folder.Write(
            $"gaps{face}.csv",
            $"node,{string.Join(",", Gaps.Select((_, sample) => $"s{sample + 1}"))}\n" + string.Concat(Enumerable.Range(0, Shape.Nodes).Select(node =>
                $"{node + 1},{string.Join(",", Gaps.Select(sample => sample[face * Shape.Nodes + node]))}\n")))));
        string json = System.Text.Json.JsonSerializer.Serialize(new { name, parts, nodes = "nodes.csv", holes = "holes.csv", gaps, fastenerForce = Shape.HoleForces[0] });
        return folder.Write("joint.json", json[..^1] + (moreKeys.Length > 0 ? "," : "") + moreKeys + "}");
    }

    public static string MatrixMarket(Matrix<double> matrix) =>
        $"%%MatrixMarket matrix array real general\n{matrix.RowCount} {matrix.ColumnCount}\n{string.Join("\n", matrix.ToColumnMajorArray())}\n";

    private double[] GapsOf(int sample, int face) => Gaps[sample][(face * Shape.Nodes)..((face + 1) * Shape.Nodes)];
}
