using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Some of an interface's nodes and a survey's points, laid flat together.</summary>
/// <param name="Nodes">Indexes into the interface's nodes.</param>
/// <param name="Places">Where those lie.</param>
internal sealed record FlatView(int[] Nodes, (double X, double Y)[] Places, (double X, double Y)[] Points);

/// <summary>The nodes of the interface that a table of gaps is read for.</summary>
internal sealed class GapTarget(JointDraft draft, JointStack stack, Interface face)
{
    public JointDraft Draft => draft;

    /// <summary>Their indexes in the joint.</summary>
    public int[] Nodes => face.Nodes;

    public string Pair => draft.Joint.NameOf(face);

    public string IdOf(int node) => draft.Joint.Nodes[face.Nodes[node]].Id;

    /// <summary>
    /// A node's index among these, from its index in the joint. It is negative if the pair is not there.
    /// </summary>
    public int IndexOf(int jointNode) => Array.BinarySearch(face.Nodes, jointNode);

    public void RequireRoomFor(long samples, string path)
    {
        if (Limits.Excess(0, 0, 0, samples, stack.ContactPoints) is string excess)
            throw new InputException(path, null, excess);
    }

    /// <summary>Views that share out the nodes. A ring has several, so that no node is beside a cut.</summary>
    public IEnumerable<FlatView> ViewsOf(Survey survey, string path)
    {
        if (survey.Feet is not Foot[] feet)
        {
            (double X, double Y)[] shadows = draft.Finder.ShadowsFor(path);
            return [new(
                [.. face.Nodes.Select(IndexOf)], Array.ConvertAll(face.Nodes, node => shadows[node]), survey.Points)];
        }

        return
            from tile in draft.Surface!.Tiles
            let own = Array.FindAll(tile.Nodes, node => IndexOf(node) >= 0)
            where own.Length > 0
            select new FlatView(
                Array.ConvertAll(own, IndexOf),
                Array.ConvertAll(own, node => tile.Chart.Places[node]),
                Array.ConvertAll(feet, tile.Chart.Map));
    }
}
