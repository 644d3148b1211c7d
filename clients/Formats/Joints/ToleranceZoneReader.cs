using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the nodes at which the gap counts: a table of them, boxes, or a radius around every hole.</summary>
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

    public static IEnumerable<int> NodesOf(JsonEntry entry, JointDraft draft)
    {
        if (!entry.IsObject || entry["file"] is not null)
        {
            var table = draft.Open(draft.TableOf(entry) with { LeastColumns = 1 }, [Headings.Node]);
            Column nodes = table.Require(Headings.Node);
            return table.Rows.Select(row => draft.NodeOf(table, row, nodes));
        }

        Joint joint = draft.Joint;
        double[] Span(string axis) => entry[axis]?.Numbers(2).Select(at => at * draft.Units.Length).Order().ToArray() ?? [double.MinValue, double.MaxValue];
        double? radius = entry.WithKeys("x", "y", "z", "aroundHoles")["aroundHoles"]?.Positive() * draft.Units.Length;

        // On a flat joint, a box with no z is a rectangle in the joint's plane.
        bool isInSpace = draft.IsUnrolled || entry["z"] is not null;
        (int first, int second) = isInSpace ? (0, 1) : (draft.Zone.PlaneOrXy.First, draft.Zone.PlaneOrXy.Second);
        (int Axis, double[] Span)[] sides = [(first, Span("x")), (second, Span("y")), (2, Span("z"))];
        bool IsInBox(Vector3D place) =>
            sides.All(side => place[side.Axis] >= side.Span[0] - Slack && place[side.Axis] <= side.Span[1] + Slack);
        Vector3D[] places = [.. joint.Nodes.Select(node => Vector3D.Of(node.PlaceOrOwn()))];

        // A derived zone's nodes lie on different faces of the stack, which must not count as distance.
        double Distance(int node, int other) => places[other] - places[node] is var step && draft.IsDerived
            && Math.Abs(step.Dot(draft.Zone.Normals![node])) <= OffPlanePoints.ThickestStack
            ? step.Across(draft.Zone.Normals[node]).Length
            : step.Length;
        bool IsNearHole(int node) => joint.Holes.Any(hole => Distance(hole.Node, node) <= radius + Slack);
        return Enumerable.Range(0, places.Length)
            .Where(node => IsInBox(draft.Zone.Places[node]) && (radius is null || IsNearHole(node)));
    }
}
