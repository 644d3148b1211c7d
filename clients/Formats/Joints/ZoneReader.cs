using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the zone, its holes and what each part covers of it, or derives the zone from the meshes.</summary>
internal sealed class ZoneReader(JsonEntry root, PartReader[] parts, JointDraft draft)
{
    private readonly Reach _reach = new(root["reach"]?.Positive() * draft.Units.Length);

    public void Read()
    {
        JsonEntry? nodes = root["nodes"];
        if (nodes is null || (nodes.IsObject && nodes["spacing"] is not null))
            Derive(nodes?.WithKeys("spacing").Require("spacing").Positive() * draft.Units.Length ?? 0);
        else
            ReadGiven(nodes);
    }

    private PartMesh[] MeshesOf(PartReader[] placed)
    {
        List<PartMesh> meshes = [];
        foreach (PartReader part in placed.OrderBy(part => !part.IsMatrix))
            meshes.Add(part.ReadMesh(meshes));
        meshes.ForEach(mesh => draft.Skins[mesh.Part] = mesh.Skin);
        return [.. meshes.OrderBy(mesh => mesh.Part)];
    }

    private void ReadGiven(JsonEntry nodes)
    {
        PartMesh[] meshes = MeshesOf(Array.FindAll(parts, part => part.IsByPosition));
        if (meshes.Length == 0 && root["reach"] is { } unused)
            throw unused.Error("applies only where a part's zone goes by position");
        NodeReader.Read(nodes, draft, needsSpace: meshes.Length > 0);
        foreach ((Part part, PartReader reader) in draft.Joint.Parts.Zip(parts))
        {
            if (reader.Entry["covers"] is { } covers)
                Cover(part, ReadCovers(covers, reader));
        }

        RequireWithinLimits("");
        new ZoneShape(draft).Settle(meshes, _reach, null, parts.Any(part => part.Entry["plate"] is not null));
        HoleReader.Read(root.Require("holes"), draft);
    }

    private void Derive(double spacing)
    {
        if (parts.FirstOrDefault(part => !part.CanGoByPosition) is PartReader unfit)
        {
            throw root.Error($"the key 'nodes' is missing; to have the zone derived, give {unfit.Name} its mesh under "
                + "\"grids\", and no \"covers\" or table as its \"zone\"");
        }

        PartMesh[] meshes = MeshesOf(parts);
        var finder = new ZoneFinder(meshes, _reach, spacing);
        HoleReader.ReadInto(finder, root.Require("holes"), draft);
        List<ZoneNode> nodes = finder.Find();
        if (nodes.Skip(draft.Joint.Holes.Count).Where(node => node.IsLocked()).ToList() is [ZoneNode locked, ..] all)
        {
            draft.Warn(draft.FileOf("joint")!, $"two parts are held at {all.Count:N0} nodes, such as {locked.Id}; no "
                + "fastener changes the gap there, and they are left out of the zone");
            nodes = [.. nodes.Except(all)];
        }

        const string Advice = "; thin the zone with \"nodes\": {\"spacing\": …}";
        if (Limits.Excess(nodes.Count, 0, 0, 0, 0) is string excess)
            throw root.Error(excess + Advice);
        foreach (ZoneNode node in nodes)
            NodeReader.Add(node.Id, node.Place, draft, root.Error);
        foreach ((int index, Part part) in draft.Joint.Parts.Index())
        {
            int[] covered = [.. Enumerable.Range(0, nodes.Count).Where(node => nodes[node].Parts.Contains(index))];
            Cover(part, covered.Length > 0 ? covered : throw parts[index].Entry.Error(
                $"the mesh of {part.Name} faces no other; check its place and units, or give a wider \"reach\""));
        }

        RequireWithinLimits(Advice);
        WarnOfNearMisses(finder);
        WarnOfUnusualFaces(finder, nodes);
        (draft.Zone.IsInSpace, draft.IsDerived, draft.Zone.Plane) = (true, true, JointPlane.Through(draft.Zone.Places));
        new ZoneShape(draft).Settle(meshes, _reach, [.. nodes.Select(node => node.Normal)], hasPlates: false);
    }

    /// <summary>A pair that touches in one place may draw apart in another, which is then left out.</summary>
    private void WarnOfNearMisses(ZoneFinder finder)
    {
        foreach (Interface face in new JointStack(draft.Joint).Touching)
        {
            if (finder.NearMissOf(face.Upper, face.Lower) is not (string node, double clearance))
                continue;
            draft.Warn(draft.FileOf("joint")!, $"{draft.Joint.NameOf(face)} also lie near each other outside the zone, "
                + $"as at {node}, {clearance:G3} mm apart; if they can touch there, give a wider \"reach\"");
        }
    }

    private void WarnOfUnusualFaces(ZoneFinder finder, List<ZoneNode> nodes)
    {
        ZoneNode widest = nodes.MaxBy(node => node.ShellClearance())!;
        if (_reach.Given is null && widest.ShellClearance() > 1.5 * Reach.UsualBetweenFaces)
        {
            draft.Warn(draft.FileOf("joint")!, $"the shells' faces are up to {widest.ShellClearance():G3} mm apart, as "
                + $"at {widest.Id}, and are taken to touch; check their thickness and offset, or give a \"reach\"");
        }

        foreach ((PatchPair pair, double clearance, string node) in finder.SetBack.TakeLast(1))
        {
            draft.Warn(draft.FileOf("joint")!, $"{parts[pair.Upper.Part].Name} and {parts[pair.Lower.Part].Name} are "
                + $"{clearance:G3} mm apart at {node}, on a face that lies behind a nearer one, such as a free flange; "
                + "that face is left out of the zone");
        }
    }

    private void Cover(Part part, int[] nodes) =>
        part.Covers.AddRange(nodes.Length < draft.NodeIndex.Count ? nodes : []);

    private int[] ReadCovers(JsonEntry entry, PartReader part)
    {
        var table = draft.Open(draft.TableOf(entry) with { LeastColumns = 1 }, [Headings.Node], [Headings.NodeId]);
        Column column = table.Take(Headings.Node) ?? table.Require(Headings.NodeId);
        int[] listed = [.. table.Rows.Select(row => draft.NodeOf(table, row, column)).Distinct()];
        int[] nodes = [.. listed.Order()];
        part.CoversInOwnOrder = !listed.SequenceEqual(nodes);
        return nodes.Length > 0 ? nodes : throw new InputException(table.Path, null, "it has no nodes");
    }

    private void RequireWithinLimits(string advice)
    {
        if (Limits.Excess(0, 0, 0, 0, new JointStack(draft.Joint).ContactPoints) is string excess)
            throw root.Error(excess + advice);
    }
}
