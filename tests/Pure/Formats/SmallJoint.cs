using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Twelve nodes, 50 mm apart along x and 30 along y, whose files a test replaces one by one.</summary>
internal sealed class SmallJoint : IDisposable
{
    public static readonly (int Id, double X, double Y, double Gap)[] Nodes =
    [
        .. Enumerable.Range(0, 12)
        .Select(i => (i + 1, 50.0 * (i / 3), 30.0 * (i % 3), 0.3 + 0.05 * (i / 3) + 0.06 * (i % 3))),
    ];

    public SmallJoint()
    {
        Files.Write("nodes", Table("id,x,y", "{id},{x},{y}"));
        Files.Write("holes", "id,node\nH1,5\nH2,8\n");
        Files.Write("gaps", Table("node,gap", "{id},{gap}"));
        Files.Write("k", string.Concat(Nodes.Select(node => $"{node.Id} {node.Id} {1000 * node.Id}.\n")));
    }

    public static double[] Gaps => [.. Nodes.Select(node => node.Gap)];

    public Scratch Files { get; } = new();

    /// <summary>More keys for the entries of the files, by the file's name, or for the first part.</summary>
    public Dictionary<string, string> Keys { get; } = [];

    /// <summary>A header, and a row for each node. A ! after a name gives that length in inches.</summary>
    public static string Table(string header, string row) => header + "\n" + string.Concat(Nodes.Select(node => row
        .Replace("{id}", $"{node.Id}")
        .Replace("{x}", $"{node.X}")
        .Replace("{y}", $"{node.Y}")
        .Replace("{gap}", $"{node.Gap:F4}")
        .Replace("{x!}", $"{node.X / 25.4:F12}")
        .Replace("{y!}", $"{node.Y / 25.4:F12}")
        .Replace("{gap!}", $"{node.Gap / 25.4:F12}")
        .Replace("{wider}", $"{node.Gap + 0.1:F4}") + "\n"));

    public static double[] GapsOf(JointDraft draft) => draft.Upload.Arrays[draft.Joint.GapArrayIds[0]].ToArray();

    public static IEnumerable<string> WarningsOf(JointDraft draft) =>
        V1.MeasurementLookups.Warnings(draft.Measurements);

    public string Write()
    {
        string More(string name) => Keys.GetValueOrDefault(name) is { Length: > 0 } keys ? ", " + keys : "";
        string Entry(string name) => $$"""{"file": "{{name}}"{{More(name)}}}""";
        return Files.Write("joint.json", $$"""
            {"parts": [{"stiffness": {{Entry("k")}}{{More("part")}}}, {"rigid": true}], "nodes": {{Entry("nodes")}},
             "holes": {{Entry("holes")}}, "gaps": {{Entry("gaps")}}, "fastenerForce": 1000}
            """);
    }

    public JointDraft Read(string name, string content, string keys = "")
    {
        Files.Write(name, content);
        Keys[name] = keys;
        return JointReader.Read(Write()).FitHere();
    }

    public string Refusal(string name, string content, string keys = "") =>
        Assert.Throws<InputException>(() => Read(name, content, keys)).Message;

    public void Dispose() => Files.Dispose();
}
