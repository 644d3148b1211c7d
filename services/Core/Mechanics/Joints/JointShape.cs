using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Mechanics.Joints;

/// <summary>Where two parts can touch. Parts are numbered from the top of the stack.</summary>
public readonly record struct ContactPoint(int Node, Place Place, int Upper, int Lower)
{
    /// <summary>+1 if the part lies above this point, −1 if it lies below, and 0 if it does not touch here.</summary>
    public int SideOf(int part) => (part == Upper ? 1 : 0) - (part == Lower ? 1 : 0);
}

/// <summary>What is done at a hole.</summary>
/// <param name="Stiffness">Its fastener's, in N/mm. 0 stands for a constant force.</param>
/// <param name="Thrust">Its drill's, if it has one of its own.</param>
public readonly record struct Tooling(double Stiffness, double? Thrust);

/// <summary>A hole through the stack.</summary>
/// <param name="Points">The contact points at its node, from the top down.</param>
public sealed record Hole(int Node, Place Place, int[] Points, double Force, Tooling Tooling)
{
    /// <summary>The points that its fastener loads, each with its share of the force.</summary>
    public (int Point, double Share)[] Foot { get; init; } = Array.ConvertAll(Points, point => (point, 1.0));
}

/// <summary>
/// A joint without its matrices and gaps, in mm and N. At each node, the parts that cover it touch in pairs, and each
/// pair is a contact point. Nodes and holes are numbered as in their tables. Points are numbered along the joint, so
/// that neighbours in space are neighbours in memory.
/// </summary>
public sealed class JointShape
{
    private readonly Func<int, IReadOnlyList<int>> _partsAt;
    private readonly int[] _firstPoint;

    /// <param name="partsAt">The parts that cover a node, from the top down.</param>
    /// <param name="zoneNodes">The nodes at which the gap counts. Null means all.</param>
    /// <param name="unrolled">The nodes on a flat map of a joint in space. It only puts them in order.</param>
    /// <param name="toolingAt">By hole. Either all fasteners have a stiffness, or none has.</param>
    /// <param name="footAt">By hole, the nodes that share its force. Null leaves it all at the hole's own.</param>
    public JointShape(
        Place[] nodes, Func<int, IReadOnlyList<int>> partsAt, IEnumerable<(int Node, double Force)> holes, int samples,
        IReadOnlyList<int>? zoneNodes = null, Place[]? unrolled = null, Func<int, Tooling>? toolingAt = null,
        IEnumerable<LoosePart>? looseParts = null, Func<int, (int Node, double Share)[]?>? footAt = null)
    {
        (Nodes, _partsAt, Samples) = (nodes, partsAt, samples);
        _firstPoint = new int[nodes.Length];
        List<ContactPoint> points = [];
        int[] along = Place.OrderAlong(unrolled ?? nodes);
        IsClosed = unrolled is not null && EndsMeet(Array.ConvertAll(along, node => nodes[node]));
        foreach (int node in along)
        {
            _firstPoint[node] = points.Count;
            IReadOnlyList<int> parts = partsAt(node);
            for (int lower = 1; lower < parts.Count; lower++)
                points.Add(new ContactPoint(node, nodes[node], parts[lower - 1], parts[lower]));
        }

        Points = [.. points];
        Hole ToHole((int Node, double Force) given, int index)
        {
            Tooling tooling = toolingAt?.Invoke(index) ?? default;
            var hole = new Hole(given.Node, nodes[given.Node], [.. PointsAt(given.Node)], given.Force, tooling);
            return footAt?.Invoke(index) is { } foot
                ? hole with { Foot = [.. foot.SelectMany(at => PointsAt(at.Node), (at, point) => (point, at.Share))] }
                : hole;
        }

        Map = unrolled ?? nodes;
        Holes = [.. holes.Select(ToHole)];
        Fasteners = FastenerKind.Of(Holes.Select(hole => hole.Tooling));
        Springs = Fasteners.SpringsIn(Holes.Length);
        List<LoosePart> numbered = [];
        foreach (LoosePart part in looseParts ?? [])
        {
            numbered.Add(part with { FirstRow = Rows });
            Motions += part.Motions.Length;
        }

        LooseParts = [.. numbered];
        WidestGap = Motions > 0 ? FallenParts.Gap : double.PositiveInfinity;
        ZoneNodes = zoneNodes ?? [.. Enumerable.Range(0, nodes.Length)];
        ZonePoints = [.. ZoneNodes.SelectMany(PointsAt)];
    }

    public Place[] Nodes { get; }

    /// <summary>The nodes on the joint's flat map.</summary>
    public Place[] Map { get; }

    public ContactPoint[] Points { get; }

    public Hole[] Holes { get; }

    public int Samples { get; private set; }

    /// <summary>Whether it is a ring, so that the first points are neighbours of the last.</summary>
    public bool IsClosed { get; }

    public FastenerKind Fasteners { get; }

    /// <summary>So many of the first holes have a spring: all, or none.</summary>
    public int Springs { get; }

    public LoosePart[] LooseParts { get; }

    /// <summary>The rigid motions of all the loose parts.</summary>
    public int Motions { get; }

    /// <summary>No gap is reported as wider than this.</summary>
    public double WidestGap { get; }

    /// <summary>The rows of M: one for each point, then for each spring, and last for each rigid motion.</summary>
    public int Rows => Points.Length + Springs + Motions;

    /// <summary>The nodes at which the gap counts.</summary>
    public IReadOnlyList<int> ZoneNodes { get; }

    /// <summary>The points at those nodes.</summary>
    public int[] ZonePoints { get; }

    /// <summary>The (contact point, sample) pairs of the tolerance zone, of which defects are a share.</summary>
    public double PairsIn(int samples) => (double)ZonePoints.Length * samples;

    public int SpringRow(int hole) => Points.Length + hole;

    /// <summary>
    /// Completes a vector of gaps: as the gaps at a hole open, its spring's slack shrinks by their sum.
    /// </summary>
    public void SetSpringTerms(Span<double> gaps, double slack = 0)
    {
        for (int hole = 0; hole < Springs; hole++)
        {
            double opening = 0;
            foreach ((int point, double share) in Holes[hole].Foot)
                opening += share * gaps[point];
            gaps[SpringRow(hole)] = slack - opening;
        }
    }

    /// <summary>The points at a node, from the top down.</summary>
    public IEnumerable<int> PointsAt(int node) =>
        Enumerable.Range(_firstPoint[node], Math.Max(_partsAt(node).Count - 1, 0));

    /// <summary>The point at a node where a part touches the one below it.</summary>
    public int PointUnder(int part, int node) => PointsAt(node).Single(point => Points[point].Upper == part);

    /// <summary>The points at which two parts touch, in the order of their nodes.</summary>
    public int[] PointsBetween(int upper, int lower) =>
    [
        .. Enumerable.Range(0, Nodes.Length)
            .SelectMany(PointsAt)
            .Where(point => Points[point].Upper == upper && Points[point].Lower == lower),
    ];

    /// <summary>The nodes that a part covers, in order. They are the rows of its compliance.</summary>
    public int[] NodesOf(int part) =>
        [.. Enumerable.Range(0, Nodes.Length).Where(node => _partsAt(node).Contains(part))];

    /// <summary>
    /// A piece of the joint. Its nodes and holes are numbered in the order given, and its fasteners are constant
    /// forces, whose feet must lie on it. A loose part's rigid motion is not its to change.
    /// </summary>
    public JointShape Piece(int[] nodes, int[] holes, int samples)
    {
        HashSet<int> zone = [.. ZoneNodes];
        return new JointShape(
            Array.ConvertAll(nodes, node => Nodes[node]),
            node => _partsAt(nodes[node]),
            holes.Select(hole => (Array.IndexOf(nodes, Holes[hole].Node), Holes[hole].Force)),
            samples,
            [.. Enumerable.Range(0, nodes.Length).Where(node => zone.Contains(nodes[node]))],
            toolingAt: hole => Holes[holes[hole]].Tooling with { Stiffness = 0 },
            footAt: hole => [.. FootNodesOf(holes[hole]).Select(at => (Array.IndexOf(nodes, at.Node), at.Share))]);
    }

    /// <summary>The nodes that share a fastener's force.</summary>
    public IEnumerable<(int Node, double Share)> FootNodesOf(int hole) =>
        Holes[hole].Foot.Select(at => (Points[at.Point].Node, at.Share)).Distinct();

    /// <summary>The same joint with another number of gap samples.</summary>
    internal JointShape WithSamples(int samples)
    {
        var other = (JointShape)MemberwiseClone();
        other.Samples = samples;
        return other;
    }

    public double HoleDistance(int hole, int other) => (Holes[hole].Place - Holes[other].Place).Length;

    public double DistanceToHole(int node, int hole) => (Nodes[node] - Holes[hole].Place).Length;

    public bool AreTooClose(int hole, int other, double spacing) =>
        MinSpacing.IsTooClose(HoleDistance(hole, other), spacing);

    private static bool EndsMeet(Place[] along)
    {
        double Apart(Place place) => (place - along[0]).Length;
        return along.TakeLast(1 + along.Length / 10).Min(Apart) < 0.25 * along.Max(Apart);
    }
}
