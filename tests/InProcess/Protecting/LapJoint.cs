using System.Text.Json.Nodes;
using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Tests.InProcess.Protecting;

/// <summary>Two aluminium plates that overlap by 300 × 75 mm, with two rows of holes from H001.</summary>
internal sealed record LapJoint
{
    /// <summary>For each aircraft, the gap at the middle of the joint's length. It is less toward one end.</summary>
    public double[] Gaps { get; init; } = [0.6];

    public int HoleColumns { get; init; } = 4;

    public double Spacing { get; init; } = 25;

    public double? Foot { get; init; }

    public Action<JsonObject> Change { get; init; } = _ => { };

    public IEnumerable<(double X, double Y)> Nodes =>
        from column in Enumerable.Range(0, 1 + (int)(300 / Spacing))
        from row in Enumerable.Range(0, 1 + (int)(75 / Spacing))
        select (column * Spacing, row * Spacing);

    public (double X, double Y)[] Holes =>
        [.. from column in Enumerable.Range(
            0, HoleColumns) from row in new[] { 25.0, 50 } select (50 + 75.0 * column, row)];

    public static string HoleId(int hole) => $"H{hole + 1:000}";

    public static string[][] RowsOf(string table) => [.. File.ReadLines(table).Skip(1).Select(line => line.Split(','))];

    public string WriteTo(Scratch files, string folder = "lap")
    {
        string Table(string name, string heading, IEnumerable<string> rows) =>
            Path.GetFileName(files.Write($"{folder}/{name}", string.Join('\n', rows.Prepend(heading))));
        string GapsAt(double x) => string.Join(',', Gaps.Select(gap => gap * (0.7 + x / 500)));
        JsonObject joint = JsonNode.Parse($$"""
            {"name": "lap", "fastenerForce": 300, "parts": [
              {"name": "skin", "plate": {"x": [0, 300], "y": [-100, 75], "thickness": 4,
                "material": {"young": 72000, "poisson": 0.33}, "supports": {"yMin": "clamped"} } },
              {"name": "strap", "plate": {"x": [0, 300], "y": [0, 150], "thickness": 6,
                "material": {"young": 72000, "poisson": 0.33}, "supports": {"yMax": "clamped"} } }]}
            """)!.AsObject();
        joint["nodes"] = Table("nodes.csv", "id,x,y", Nodes.Select((at, node) => $"{node + 1},{at.X},{at.Y}"));
        joint["holes"] = Table(
            "holes.csv", "id,x,y,diameter" + (Foot is null ? "" : ",footDiameter"),
            Holes.Select((at, hole) => $"{HoleId(hole)},{at.X},{at.Y},4.8{(Foot is null ? "" : $",{Foot}")}"));
        joint["gaps"] = new JsonArray(Table(
            "gaps.csv", "node," + string.Join(',', Gaps.Select((_, at) => $"MSN {at + 1}")),
            Nodes.Select((at, node) => $"{node + 1},{GapsAt(at.X)}")));
        Change(joint);
        return files.Write($"{folder}/joint.json", joint.ToJsonString());
    }

    /// <summary>With the parts' insides.</summary>
    public async Task<string> StoreAsync(TestMesh mesh, Scratch files)
    {
        JointDraft draft = JointReader.Read(WriteTo(files), details: PartDetails.Insides);
        return (await draft.StoreAsync(mesh.Client, null, CancellationToken.None)).ModelId;
    }
}
