using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Chooses groups of neighbouring fasteners to search. It prefers those that it has not chosen before.
/// </summary>
internal sealed class Windows(SearchRequest request, SeededRandom random)
{
    /// <summary>Slacks within this fraction of each other are taken in random order.</summary>
    private const double Blur = 0.2;

    private readonly JointShape _joint = request.Joint;
    private readonly Dictionary<Layout, int> _searched = [];

    /// <summary>How often each pair of neighbours was in a group that was asked to give up a fastener.</summary>
    private readonly Dictionary<(int, int), int> _asked = [];

    public int[] Nearest(Place place, Layout layout, int count) =>
        [.. request.Rules.Movable(layout).OrderBy(hole => (_joint.Holes[hole].Place - place).Length).Take(count)];

    /// <summary>Groups that hold the fastener nearest to a place.</summary>
    public List<Layout> Over(Place place, Layout layout, int size, int count)
    {
        int[] centres = Nearest(place, layout, size);
        List<Layout> chosen =
        [
            .. GroupsAt(centres, layout, size)
                .Where(group => group.Contains(centres[0]))
                .OrderBy(group => _searched.GetValueOrDefault(group) + random.Uniform())
                .Take(count),
        ];
        chosen.ForEach(group => _searched[group] = _searched.GetValueOrDefault(group) + 1);
        return chosen;
    }

    /// <summary>The groups that could best spare a fastener, by the mean square of the gaps that they leave.</summary>
    public List<Layout> Slackest(Layout layout, double[] gaps, int size, int count, Func<Layout, bool> isFree)
    {
        int[] movable = [.. request.Rules.Movable(layout)];
        double[] squares = new double[_joint.Holes.Length];
        foreach (int node in request.JudgedNodes)
            squares[movable.MinBy(hole => _joint.DistanceToHole(node, hole))] += gaps[node] * gaps[node];
        double Tightness(Layout group) => group.Holes.Average(hole => squares[hole])
            * (1 + PairsOf(group).Average(_asked.GetValueOrDefault)) * (1 + Blur * random.Uniform());

        List<Layout> left = [.. GroupsAt(movable, layout, size).Where(isFree)], chosen = [];
        while (chosen.Count < count && left.MinBy(Tightness) is Layout slackest)
        {
            left.Remove(slackest);
            chosen.Add(slackest);
            foreach ((int, int) pair in PairsOf(slackest))
                _asked[pair] = _asked.GetValueOrDefault(pair) + 1;
        }

        return chosen;
    }

    private static IEnumerable<(int, int)> PairsOf(Layout group) => group.Holes.Zip(group.Holes.Skip(1));

    private IEnumerable<Layout> GroupsAt(int[] centres, Layout layout, int size) =>
        centres.Select(centre => new HoleSet(Nearest(_joint.Holes[centre].Place, layout, size))).Distinct();
}
