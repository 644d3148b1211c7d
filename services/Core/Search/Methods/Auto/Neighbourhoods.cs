using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>Where a fastener can go in one short move.</summary>
internal sealed class Neighbourhoods(SearchRequest request)
{
    private const int Nearest = 14;

    private readonly int[]?[] _near = new int[request.Joint.Holes.Length][];

    /// <summary>The optional holes nearest to one, nearest first.</summary>
    public int[] Near(int hole)
    {
        JointShape joint = request.Joint;
        return _near[hole] ??= [.. request.Rules.Optional.Where(other => other != hole).OrderBy(other => joint.HoleDistance(hole, other)).Take(Nearest)];
    }
}
