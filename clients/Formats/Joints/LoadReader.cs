using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the constant outside loads on a part.</summary>
internal static class LoadReader
{
    private static readonly ColumnName Force = new("force", "load");

    public static IEnumerable<Load> Read(JsonEntry entry, Units units, int[] covered, JointDraft draft)
    {
        if (!entry.IsObject || entry["file"] is not null)
        {
            var table = draft.Open(draft.TableOf(entry), [Headings.Node, Force]);
            (Column nodeColumn, Column forceColumn) = (table.Require(Headings.Node), table.Require(Force));
            return table.Rows.Select(row =>
                new Load { Node = draft.NodeOf(table, row, nodeColumn), Force = table.Force(row, forceColumn) });
        }

        double force = entry.WithKeys("force", "node", "hole", "at", "spread").Require("force").Number() * units.Force;
        int[] nodes = (entry["node"], entry["hole"], entry["at"], entry["spread"]?.Flag() ?? false) switch
        {
            ({ } node, null, null, false) =>
                [draft.NodeIndex.TryGetValue(node.Text(), out int index) ? index : throw node.Error($"the joint has no node {node.Text()}")],
            (null, { } hole, null, false) =>
                [(draft.Joint.Holes.FirstOrDefault(known => known.Id == hole.Text()) ?? throw hole.Error($"the joint has no hole {hole.Text()}")).Node],
            (null, null, { } at, false) => [NodeAt(at, units, draft)],
            (null, null, null, true) => covered,
            _ => throw entry.Error("say where the force acts with one of 'node', 'hole', 'at' and 'spread'"),
        };

        // The user does not choose a derived zone's nodes, so they share a load by their areas.
        double[] shares = draft.IsDerived && nodes.Length > 1 ? [.. draft.Zone.Surface!.Among(nodes).Areas()] : [];
        shares = shares.Sum() > 0 ? shares : Array.ConvertAll(nodes, _ => 1.0);
        double sum = shares.Sum();
        return nodes.Zip(shares, (node, share) => new Load { Node = node, Force = force * share / sum });
    }

    private static int NodeAt(JsonEntry at, Units units, JointDraft draft)
    {
        double[] place = Array.ConvertAll(at.Numbers(at.Items().Length == 3 ? 3 : 2), length => length * units.Length);
        string file = draft.FileOf("joint")!;
        return place is [double x, double y, double z]
            ? draft.Finder.NodeAt(new Vector3D(x, y, z), file, "the load", at.Error)
            : draft.Finder.NodeAt(draft.Finder.Map(place[0], place[1]), file, "the load", at.Error);
    }
}
