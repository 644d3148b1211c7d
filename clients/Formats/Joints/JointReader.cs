using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads a joint file and everything that it names. docs/joint-format.md describes the format.</summary>
public static class JointReader
{
    /// <param name="path">The joint file, or a folder that holds joint.json.</param>
    /// <param name="gapFiles">Tables to read instead of the joint's own gaps, one per interface.</param>
    /// <param name="readsParts">False leaves the parts empty, for a caller who needs only the nodes and gaps.</param>
    /// <exception cref="InputException">A file cannot be used.</exception>
    public static JointDraft Read(string path, IReadOnlyList<string>? gapFiles = null, bool readsParts = true)
    {
        path = Directory.Exists(path) ? Path.Combine(path, "joint.json") : path;
        JsonEntry root = JsonEntry.Load(path)
            .WithKeys("$schema", "name", "description", "units", "parts", "nodes", "holes", "gaps", "fastenerForce", "toleranceZone");
        JsonEntry[] parts = root.Require("parts").Items(), gaps = root.Require("gaps").Items();
        if (parts.Length < 2)
            throw root.Require("parts").Error("a joint needs at least two parts");
        if (gaps.Length != parts.Length - 1)
            throw root.Require("gaps").Error(WrongTableCount(parts.Length, gaps.Length));

        // A part or a table of gaps may go unread, and is the joint's input all the same.
        foreach (string file in parts.Concat(gaps).SelectMany(entry => entry.NamedFiles()))
            InputFile.Note(file);

        var draft = new JointDraft(path);
        draft.Units = draft.UnitsOf(root);
        draft.UnitNames = $"{root["units"]?["length"]?.Text() ?? "mm"}, {root["units"]?["force"]?.Text() ?? "N"}";
        draft.Joint.Name = root["name"]?.Text() ?? Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path)));
        draft.Joint.FastenerForce = root.Require("fastenerForce").Positive() * draft.Units.Force;
        NodeReader.Read(root.Require("nodes"), draft);
        if (Limits.Excess(draft.Joint.Nodes.Count, 0, parts.Length, 0) is string excess)
            throw root.Error(excess);
        HoleReader.Read(root.Require("holes"), draft);
        if (root["toleranceZone"] is { } zone)
            ToleranceZoneReader.Read(zone, draft);
        if (gapFiles is { Count: > 0 })
            ReadGapFiles(gapFiles, parts.Length, draft);
        else
            GapReader.Read(gaps, draft);
        foreach (JsonEntry part in parts.Where(_ => readsParts))
            PartReader.Read(part, draft);
        draft.Joint.Parts.AddRange(parts.Where(_ => !readsParts).Select(_ => new Part()));
        return draft;
    }

    /// <summary>A stored joint, with other gaps if any are given. None of its matrices is read or sent again.</summary>
    public static JointDraft FromStored(string modelId, Joint stored, IReadOnlyList<string>? gapFiles)
    {
        var draft = new JointDraft(modelId) { IsStored = true };
        draft.Joint.MergeFrom(stored);
        draft.PartSources.AddRange(stored.Parts.Select(_ => "stored"));
        foreach (Node node in stored.Nodes)
            draft.NodeIndex.Add(node.Id, draft.NodeIndex.Count);
        if (gapFiles is not { Count: > 0 })
            return draft;
        draft.Joint.Samples.Clear();
        draft.Joint.GapArrayIds.Clear();
        ReadGapFiles(gapFiles, stored.Parts.Count, draft);
        return draft;
    }

    // A stored joint no longer knows its file's units, so a table that is named apart from the file is always in mm unless its headings say otherwise.
    private static void ReadGapFiles(IReadOnlyList<string> files, int parts, JointDraft draft)
    {
        if (files.Count != parts - 1)
            throw new InputException(files[0], null, WrongTableCount(parts, files.Count));
        GapReader.Store([.. files.Select(file => GapReader.Read(new TableSource(file), null, files.Count, draft))], draft);
    }

    private static string WrongTableCount(int parts, int tables) => $"{parts} parts need {parts - 1} table(s) of gaps, one per interface, not {tables}";
}
