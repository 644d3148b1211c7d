using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the nodes at which the gap counts: a table of them, rectangles, or a radius around every hole.</summary>
internal static class ToleranceZoneReader
{
    /// <summary>Keeps a node on a boundary inside it, whatever rounding a change of units left.</summary>
    private const double Slack = 1e-6;

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        draft.Joint.ToleranceZone.AddRange(entry.Items().SelectMany(item => NodesOf(item, draft)).Distinct().Order());
        if (draft.Joint.ToleranceZone.Count == 0)
            throw entry.Error("no node lies in it");
    }

    private static IEnumerable<int> NodesOf(JsonEntry entry, JointDraft draft)
    {
        if (!entry.IsObject || entry["file"] is not null)
        {
            var table = draft.Open(draft.TableOf(entry) with { LeastColumns = 1 }, [Headings.Node]);
            Column nodes = table.Require(Headings.Node);
            return table.Rows.Select(row => draft.NodeOf(table, row, nodes));
        }

        Joint joint = draft.Joint;
        double[] Span(string axis) => entry[axis]?.Numbers(2).Select(at => at * draft.Units.Length).Order().ToArray() ?? [double.MinValue, double.MaxValue];
        double? radius = entry.WithKeys("x", "y", "aroundHoles")["aroundHoles"]?.Positive() * draft.Units.Length + Slack;
        (double[] x, double[] y) = (Span("x"), Span("y"));
        JointPlane plane = draft.PlaneOrXy;
        static bool IsWithin(double at, double[] span) => at >= span[0] - Slack && at <= span[1] + Slack;
        return joint.Nodes.Index()
            .Where(node => IsWithin(draft.NodePlaces[node.Index][plane.First], x))
            .Where(node => IsWithin(draft.NodePlaces[node.Index][plane.Second], y))
            .Where(node => radius is null || joint.Holes.Any(hole => double.Hypot(joint.Nodes[hole.Node].X - node.Item.X, joint.Nodes[hole.Node].Y - node.Item.Y) <= radius))
            .Select(node => node.Index);
    }
}
