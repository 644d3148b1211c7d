namespace FixtureMesh.Formats.Joints;

/// <summary>Reads a joint file and everything that it names. docs/joint-format.md describes the format.</summary>
public static class JointReader
{
    /// <param name="path">The joint file, or a folder that holds joint.json.</param>
    /// <exception cref="InputException">A file cannot be used.</exception>
    public static JointDraft Read(string path)
    {
        path = Directory.Exists(path) ? Path.Combine(path, "joint.json") : path;
        JsonEntry root = JsonEntry.Load(path).WithKeys("$schema", "name", "description", "units", "parts", "nodes", "holes", "gaps", "fastenerForce");
        JsonEntry[] parts = root.Require("parts").Items(), gaps = root.Require("gaps").Items();
        if (parts.Length < 2)
            throw root.Require("parts").Error("a joint needs at least two parts");
        if (gaps.Length != parts.Length - 1)
            throw root.Require("gaps").Error($"{parts.Length} parts need {parts.Length - 1} tables of gaps, one per interface, but {gaps.Length} are given");

        var draft = new JointDraft(path);
        draft.Units = draft.UnitsOf(root);
        draft.UnitNames = $"{root["units"]?["length"]?.Text() ?? "mm"}, {root["units"]?["force"]?.Text() ?? "N"}";
        draft.Joint.Name = root["name"]?.Text() ?? Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path)));
        draft.Joint.FastenerForce = root.Require("fastenerForce").Positive() * draft.Units.Force;
        NodeReader.Read(root.Require("nodes"), draft);
        if (V1.Limits.Excess(draft.Joint.Nodes.Count, 0, parts.Length, 0) is string excess)
            throw root.Error(excess);
        HoleReader.Read(root.Require("holes"), draft);
        GapReader.Read(gaps, draft);
        foreach (JsonEntry part in parts)
            PartReader.Read(part, draft);
        return draft;
    }
}
