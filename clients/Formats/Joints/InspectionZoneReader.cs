using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Reads where a feeler gauge reaches: the edges, the free holes, and whatever can give a tolerance zone.
/// </summary>
internal static class InspectionZoneReader
{
    private const string AtEdges = "edges", AtFreeHoles = "freeHoles";

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        (Joint joint, JsonEntry[] items) = (draft.Joint, entry.Items());
        if (Array.Find(items, IsAStrayWord) is { } stray)
            throw stray.Error($"expected \"{AtEdges}\", \"{AtFreeHoles}\", a box, or a table of nodes that exists");
        bool hasEdges = items.Any(item => Says(item, AtEdges));
        HashSet<int> named =
        [
            .. items.Where(item => !Says(item, AtEdges) && !Says(item, AtFreeHoles))
                .SelectMany(item => ToleranceZoneReader.NodesOf(item, draft)),
        ];
        var zone = joint.InspectionZone = new InspectionZone { FreeHoles = items.Any(item => Says(item, AtFreeHoles)) };
        foreach ((int index, Interface face) in new JointStack(joint).Interfaces.Index())
        {
            int[] nodes = [.. face.Nodes.Where(named.Contains).Union(hasEdges ? EdgesOf(face, joint) : []).Order()];
            if (nodes.Length > 0)
                zone.Interfaces.Add(new InterfaceNodes { InterfaceIndex = index, Nodes = { nodes } });
        }

        IEnumerable<int> reached = zone.Interfaces.SelectMany(face => face.Nodes)
            .Concat(zone.FreeHoles ? joint.Holes.Select(hole => hole.Node) : []);
        if (!(joint.ToleranceZone.Count > 0 ? reached.Intersect(joint.ToleranceZone) : reached).Any())
            throw entry.Error("no node at which the gap counts lies in it");
    }

    private static bool Says(JsonEntry item, string word) =>
        item.IsText && Spelling.Fold(item.Text()) == Spelling.Fold(word);

    private static bool IsAStrayWord(JsonEntry item) =>
        item.IsText && !Says(item, AtEdges) && !Says(item, AtFreeHoles) && !Path.HasExtension(item.Text())
        && !item.NamedFiles().Any();

    private static IEnumerable<int> EdgesOf(Interface face, Joint joint) => Edges
        .Of(Array.ConvertAll(face.Nodes, node => Vector3D.Of(joint.Nodes[node].PlaceOrOwn())))
        .Select(index => face.Nodes[index]);
}
