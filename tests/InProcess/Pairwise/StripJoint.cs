using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.InProcess.Pairwise;

/// <summary>
/// A strip of two rows, made of sheets on an elastic bed: flat, closed to a ring, or a butt splice with a short doubler
/// under its strap. It writes its own files and forms its own M = Σ Sₚ Cₚ Sₚᵀ.
/// </summary>
internal sealed class StripJoint
{
    public const int Holes = 8, Force = 400;

    private const int Columns = 16, Rows = 2;
    private const double Pitch = 30, Stiffness = 4000;

    private readonly bool _isRing, _isElastic;
    private readonly (string Name, int[] Nodes)[] _parts;
    private readonly (int Upper, int Lower, int Node)[] _points;
    private readonly Matrix<double>[] _compliances;
    private readonly double[][] _gaps;

    public StripJoint(string shape, bool isElastic, int samples)
    {
        static int[] Between(int first, int end) => [.. Enumerable.Range(first * Rows, (end - first) * Rows)];
        (_isRing, _isElastic) = (shape == "ring", isElastic);
        int[] all = Between(0, Columns);
        _parts = shape == "partial"
            ? [("left", Between(0, 8)), ("right", Between(8, Columns)), ("strap", all), ("doubler", Between(4, 11))]
            : [("upper", all), ("lower", all)];
        _points =
        [
            .. from node in all
               from pair in StackAt(node).Zip(StackAt(node).Skip(1))
               orderby pair.First, node
               select (pair.First, pair.Second, node),
        ];
        _compliances = [.. _parts.Select((part, index) => Bend(part.Nodes, 600 + 250 * index))];
        _gaps = [.. Enumerable.Range(0, samples).Select(GapsOf)];
    }

    public static int HoleIndex(string id) => int.Parse(id[1..]) - 1;

    public double HoleDistance(int hole, int other) => (PlaceOf(NodeOf(hole)) - PlaceOf(NodeOf(other))).L2Norm();

    /// <summary>A contact point as a table of readings names it: its node, and the part above it.</summary>
    public string PlaceOfPoint(int point) => $"{_points[point].Node + 1},{_parts[_points[point].Upper].Name}";

    public OracleJoint ForOracle()
    {
        Matrix<double>[] signs = [.. _parts.Select((_, part) => SignsOf(part))];
        Matrix<double> m = signs.Zip(_compliances, (s, c) => s * c * s.Transpose()).Aggregate((a, b) => a + b);
        OracleHole HoleAt(int node)
        {
            Vector<double> Lifted(int part) =>
                signs[part] * _compliances[part].Column(Array.IndexOf(_parts[part].Nodes, node));
            Vector<double> points = Vector<double>.Build.Dense(m.RowCount, at => _points[at].Node == node ? 1 : 0);
            return new OracleHole(points, -Lifted(StackAt(node)[^1]), Force, _isElastic ? Stiffness : null)
            {
                Pressing = Lifted(StackAt(node)[0]),
            };
        }

        return new OracleJoint(m, _gaps, [.. Enumerable.Range(0, Holes).Select(NodeOf).Select(HoleAt)]);
    }

    public RealAircraft RealAircraft(Domain.Uncertainty errors) =>
        new(ForOracle(), [.. _points.Select(point => (point.Upper, PlaceOf(point.Node)))], errors);

    /// <summary>Returns the path of joint.json.</summary>
    public string WriteTo(Scratch folder, bool byPlace = false)
    {
        string Table(string name, string head, IEnumerable<string> rows) =>
            Path.GetFileName(folder.Write(name + ".csv", string.Join('\n', rows.Prepend(head))));
        JsonNode Part((string Name, int[] Nodes) part, int index) => new JsonObject
        {
            ["name"] = part.Name,
            ["compliance"] =
                Path.GetFileName(folder.Write(part.Name + ".mtx", TestJoint.MatrixMarket(_compliances[index]))),
            ["covers"] = Table(part.Name, "node", part.Nodes.Select(node => $"{node + 1}")),
        };
        string Where(int node) => byPlace ? string.Join(',', PlaceOf(node)) : $"{node + 1}";
        string GapRow(int at) => $"{Where(_points[at].Node)},{string.Join(',', _gaps.Select(gaps => gaps[at]))}";
        string heading = (byPlace ? "x,y,z," : "node,") + string.Join(',', _gaps.Select((_, at) => $"s{at + 1}"));
        JsonNode Pair(IGrouping<(int Upper, int Lower), int> points) => new JsonObject
        {
            ["between"] = new JsonArray(_parts[points.Key.Upper].Name, _parts[points.Key.Lower].Name),
            ["file"] = Table($"gaps{points.Key.Upper}", heading, points.Select(GapRow)),
        };
        IEnumerable<string> nodes =
            Enumerable.Range(0, Columns * Rows).Select(node => $"{node + 1},{string.Join(',', PlaceOf(node))}");
        IEnumerable<string> holes =
            Enumerable.Range(0, Holes).Select(hole => $"{TestJoint.HoleId(hole)},{NodeOf(hole) + 1}");
        var pairs = Enumerable.Range(0, _points.Length).GroupBy(at => (_points[at].Upper, _points[at].Lower));
        var joint = new JsonObject
        {
            ["name"] = "strip",
            ["parts"] = new JsonArray([.. _parts.Select(Part)]),
            ["nodes"] = Table("nodes", "id,x,y,z", nodes),
            ["holes"] = Table("holes", "id,node", holes),
            ["gaps"] = new JsonArray([.. pairs.Select(Pair)]),
            ["fastenerForce"] = Force,
        };
        if (_isElastic)
            joint["fastenerStiffness"] = Stiffness;
        return folder.Write("joint.json", joint.ToJsonString());
    }

    private static int NodeOf(int hole) => (2 * hole + 1) * Rows + hole % Rows;

    private int[] StackAt(int node) =>
        [.. Enumerable.Range(0, _parts.Length).Where(part => _parts[part].Nodes.Contains(node))];

    private Vector<double> PlaceOf(int node)
    {
        (double along, double across) = (Pitch * (node / Rows), Pitch * (node % Rows));
        const double Radius = Pitch * Columns / (2 * Math.PI);
        (double sine, double cosine) = Math.SinCos(along / Radius);
        return Vector<double>.Build.Dense(_isRing ? [across, Radius * sine, Radius * cosine] : [along, across, 0]);
    }

    /// <summary>(k L² + bed)⁻¹, with L the Laplacian of neighbours in space. It levers like a plate.</summary>
    private Matrix<double> Bend(int[] nodes, double rigidity)
    {
        Matrix<double> links = Matrix<double>.Build.Dense(nodes.Length, nodes.Length, (a, b) =>
            a != b && (PlaceOf(nodes[a]) - PlaceOf(nodes[b])).L2Norm() < 1.1 * Pitch ? 1 : 0);
        Matrix<double> laplacian = Matrix<double>.Build.DenseOfDiagonalVector(links.RowSums()) - links;
        Matrix<double> bed = Matrix<double>.Build.DenseIdentity(nodes.Length) * 60;
        Matrix<double> compliance = (10 * rigidity * laplacian * laplacian + bed).Inverse();
        return (compliance + compliance.Transpose()) / 2;
    }

    private double[] GapsOf(int sample) => Array.ConvertAll(_points, point =>
    {
        double wave = Math.Sin(4 * Math.PI * (point.Node / Rows) / Columns + 0.6 * sample + point.Upper);
        return Math.Round(0.7 + 0.25 * wave + 0.01 * (point.Node * 7 % 5), 4);
    });

    private Matrix<double> SignsOf(int part) =>
        Matrix<double>.Build.Dense(_points.Length, _parts[part].Nodes.Length, (at, row) =>
        {
            (int upper, int lower, int node) = _points[at];
            int sign = Convert.ToInt32(part == upper) - Convert.ToInt32(part == lower);
            return node == _parts[part].Nodes[row] ? sign : 0;
        });
}
