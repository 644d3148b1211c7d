using FixtureMesh.Formats;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.Pure.Measuring;

/// <summary>Tables of gaps on a zone of 1000 × 200 mm, whose nodes are 25 mm apart and whose own gap is 1 mm.</summary>
internal sealed class PlateTables : IDisposable
{
    private readonly Scratch _files = new();

    public static (double X, double Y)[] Nodes { get; } = Grid(25);

    /// <summary>More keys of the joint file.</summary>
    public string Keys { get; set; } = "";

    /// <summary>The number of parts in its stack.</summary>
    public int Parts { get; set; } = 2;

    public static (double X, double Y)[] Grid(double pitch) =>
    [
        .. from column in Enumerable.Range(0, 1 + (int)(1000 / pitch))
           from row in Enumerable.Range(0, 1 + (int)(200 / pitch))
           select (column * pitch, row * pitch),
    ];

    public static double Wave(double x, double y) => 1 + 0.3 * Math.Sin(x / 150 + y / 200);

    public static string Table(
        IEnumerable<(double X, double Y)> points, Func<double, double, double>? gap = null, string heading = "gap") =>
        $"x,y,{heading}\n" + string.Concat(points.Select(at => $"{at.X},{at.Y},{(gap ?? Wave)(at.X, at.Y)}\n"));

    public static double[] GapsOf(JointDraft draft, int pair = 0) =>
        draft.Upload.Arrays[draft.Joint.GapArrayIds[pair]].ToArray();

    public static string WarningsOf(JointDraft draft) => string.Join('\n', draft.Measurements.Warnings());

    public JointDraft Read(params string[] tables) => Read(tables, unit: null);

    public JointDraft Read(string[] tables, string? unit, string? aircraft = null)
    {
        string joint = _files.Write("joint.json", $$$"""
            {"parts": [{{{string.Join(',', Enumerable.Repeat("{\"rigid\": true}", Parts))}}}],
             "nodes": "nodes.csv", "holes": {"grid": {"x": 100, "y": 100}},
             "gaps": [{{{string.Join(',', Enumerable.Repeat(1, Parts - 1))}}}], "fastenerForce": 1000 {{{Keys}}} }
            """);
        _files.Write("nodes.csv", "id,x,y\n" + string.Concat(Nodes.Select((at, id) => $"{id},{at.X},{at.Y}\n")));
        string[] paths = [.. tables.Select((table, pair) => _files.Write($"scan{pair}.csv", table))];
        var files = new GapFiles(paths) { Unit = unit, Aircraft = aircraft };
        return JointReader.Read(joint, files, readsParts: false).FitHere();
    }

    public string Refusal(params string[] tables) => Assert.Throws<InputException>(() => Read(tables)).Message;

    public void Dispose() => _files.Dispose();
}
