using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

/// <summary>
/// The black box with the paper's informed search step. Holes are sorted along the joint, each with the weighted mean gap
/// of the nodes nearest to it. The step frees fasteners at local minima of that gap, solves, and fastens local maxima.
/// </summary>
internal sealed class ModifiedSearchMethod
{
    private const int MostFreed = 3;

    private readonly SearchSession _session;
    private readonly int[] _along;
    private readonly (int Hole, double Weight)[] _nodes;
    private Layout? _searched;

    private ModifiedSearchMethod(SearchSession session)
    {
        JointShape joint = session.Request.Joint;
        (_session, _along) = (session, [.. session.Request.Rules.OptionalAlong]);
        (int Hole, double Distance) NearestTo(int node) =>
            _along.Select(hole => (hole, Distance: joint.DistanceToHole(node, hole))).MinBy(pair => pair.Distance);
        var nearest = Enumerable.Range(0, joint.Nodes.Length).Select(NearestTo).ToArray();
        double typical = nearest.Average(pair => pair.Distance) + 1e-9;
        _nodes = [.. nearest.Select(pair => (pair.Hole, 1 / (typical + pair.Distance)))];
    }

    public static Task RunAsync(SearchSession session) => BlackBoxMethod.RunAsync(session, new ModifiedSearchMethod(session).SearchAsync);

    private async IAsyncEnumerable<Layout> SearchAsync(Layout incumbent, double merit)
    {
        if (incumbent.Equals(_searched))
            yield break;
        _searched = incumbent;
        int[] lowest = [.. Extremes(await _session.WorstGapsAsync(incumbent), sign: -1).Where(incumbent.Contains).Take(MostFreed)];
        for (int count = 1; count <= lowest.Length; count++)
        {
            var free = new Move(lowest[..count], [], []);
            (double[] gaps, _) =
                await _session.InspectAsync("Free the fasteners at local minima of the gap.", incumbent, free, merit);
            if (_session.Request.Rules.Fill(incumbent.Count, [.. incumbent.After(free).Holes, .. Extremes(gaps, sign: 1)]) is Layout refilled)
                yield return refilled;
        }
    }

    /// <summary>The holes, local maxima of sign · gap first, and the more extreme first among equals.</summary>
    private IEnumerable<int> Extremes(double[] nodeGaps, int sign)
    {
        double[] sums = new double[_session.Request.Joint.Holes.Length], weights = new double[sums.Length];
        foreach ((int node, (int hole, double weight)) in _nodes.Index())
            (sums[hole], weights[hole]) = (sums[hole] + weight * nodeGaps[node], weights[hole] + weight);
        double At(int place)
        {
            if (!_session.Request.Joint.IsClosed && (place < 0 || place >= _along.Length))
                return double.NegativeInfinity;
            int hole = _along[(place + _along.Length) % _along.Length];
            return sign * sums[hole] / Math.Max(weights[hole], 1e-300);
        }

        return Enumerable.Range(0, _along.Length)
            .OrderByDescending(place => At(place) > At(place - 1) && At(place) > At(place + 1)).ThenByDescending(At).Select(place => _along[place]);
    }
}
