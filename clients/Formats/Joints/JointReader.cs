using FixtureMesh.Formats.Gaps;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads a joint file and everything that it names. docs/joint-format.md describes the format.</summary>
public static class JointReader
{
    private static readonly string[] Keys =
    [
        "$schema", "name", "description", "units", "parts", "nodes", "holes", "gaps", "fastenerForce", "toleranceZone",
        "inspectionZone", "reach", "fastenerStiffness", "uncertainty", "strain",
    ];

    /// <param name="path">The joint file, or a folder that holds joint.json.</param>
    /// <param name="gapFiles">Tables to read instead of the joint's own gaps.</param>
    /// <param name="readsParts">False leaves out how the parts bend, for a caller who needs only the gaps.</param>
    /// <exception cref="InputException">A file cannot be used.</exception>
    public static JointDraft Read(
        string path, GapFiles? gapFiles = null, bool readsParts = true, PartDetails details = PartDetails.None)
    {
        (JsonEntry root, PartReader[] parts, JointDraft draft) = ReadUpToTheZone(path);
        bool asksForStrain = root["strain"]?.Flag() == true || draft.Joint.Parts.Any(part => part.MaxStrain > 0);
        draft.Details = details | (asksForStrain ? PartDetails.Insides : PartDetails.None);
        if (root["toleranceZone"] is { } zone)
            ToleranceZoneReader.Read(zone, draft);
        InterfaceReader.Read(root.Require("gaps"), draft);
        if (root["inspectionZone"] is { } reached)
            InspectionZoneReader.Read(reached, draft);
        if (gapFiles is not null)
            GapReader.ReadFiles(gapFiles, root.Require("gaps").Items(), draft);
        else
            GapReader.Read(root.Require("gaps").Items(), draft);
        foreach (PartReader part in parts.Where(_ => readsParts))
            part.Read();
        return draft;
    }

    /// <summary>The zone and the holes alone, to be drawn although the rest of the joint is refused.</summary>
    internal static JointDraft ReadZone(string path) => ReadUpToTheZone(path).Draft;

    /// <summary>A stored joint, with other gaps if any are given. None of its matrices is read or sent again.</summary>
    public static JointDraft FromStored(string modelId, Joint stored, GapFiles? gapFiles)
    {
        var draft = new JointDraft(modelId) { StoredId = modelId };
        draft.Joint.MergeFrom(stored);
        draft.PartSources.AddRange(stored.Parts.Select(_ => "stored"));
        foreach (Node node in stored.Nodes)
            draft.NodeIndex.Add(node.Id, draft.NodeIndex.Count);
        if (gapFiles is null)
        {
            draft.NoteFitted(stored.Measurements);
            return draft;
        }

        draft.Joint.Samples.Clear();
        draft.Joint.GapArrayIds.Clear();
        draft.Joint.Scans.Clear();
        draft.Joint.Measurements.Clear();
        draft.Joint.MadeShims.Clear();
        GapReader.ReadFiles(gapFiles, own: [], draft);
        return draft;
    }

    /// <summary>An uploaded file may have no folder, and must not take the name of the server's.</summary>
    private static string FolderNameOf(string path)
    {
        string? folder = Path.GetDirectoryName(InputFile.Bounds is null ? Path.GetFullPath(path) : path);
        return Path.GetFileName(folder) is [_, ..] name ? name : InputFile.StemOf(path);
    }

    private static (JsonEntry Root, PartReader[] Parts, JointDraft Draft) ReadUpToTheZone(string path)
    {
        path = InputFile.Bounds is null && Directory.Exists(path) ? Path.Combine(path, "joint.json") : path;
        JsonEntry root = JsonEntry.Load(path).WithKeys(Keys);
        JsonEntry[] entries = root.Require("parts").Items();
        if (entries.Length < 2)
            throw root.Require("parts").Error("a joint needs at least two parts");
        if (Limits.Excess(0, 0, entries.Length, 0) is string excess)
            throw root.Error(excess);

        // A part or a table of gaps may go unread, and is the joint's input all the same.
        foreach (string file in entries.Append(root.Require("gaps")).SelectMany(entry => entry.NamedFiles()))
            InputFile.Note(file);

        var draft = new JointDraft(path);
        draft.Units = draft.UnitsOf(root);
        draft.UnitNames = $"{root["units"]?["length"]?.Text() ?? "mm"}, {root["units"]?["force"]?.Text() ?? "N"}";
        draft.Joint.Name = root["name"]?.Text() ?? FolderNameOf(path);
        draft.Joint.FastenerForce = root.Require("fastenerForce").Positive() * draft.Units.Force;
        draft.Joint.FastenerStiffness = (root["fastenerStiffness"]?.Positive() ?? 0) * draft.Units.Stiffness;
        if (root["uncertainty"] is { } uncertainty)
            UncertaintyReader.Read(uncertainty, draft.Units, draft.Joint);
        PartReader[] parts = Array.ConvertAll(entries, entry => new PartReader(entry, draft));
        new ZoneReader(root, parts, draft).Read();
        return (root, parts, draft);
    }
}
