using System.Collections.Concurrent;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>Some holes of a joint, and which of them are nearest to each.</summary>
internal sealed class Surroundings(JointShape shape, int[] holes)
{
    private const int NeighboursInMargin = 18;

    private readonly ConcurrentDictionary<int, int[]> _nearestFirst = [];

    public Surroundings(JointShape shape)
        : this(shape, [.. Enumerable.Range(0, shape.Holes.Length)])
    {
    }

    public int[] Holes => holes;

    /// <summary>The order in which a fitter passes them, on a walk from one end of the joint to the other.</summary>
    public int PlaceAlong(int hole) => shape.Holes[hole].Points[0];

    public double Distance(int hole, int other) => shape.HoleDistance(hole, other);

    /// <summary>All the holes, beginning with this one if it is among them.</summary>
    public int[] Around(int hole) =>
        _nearestFirst.GetOrAdd(hole, centre => [.. holes.OrderBy(other => Math.Round(Distance(centre, other), 3))]);

    /// <summary>How far past its holes a patch around this one reaches.</summary>
    public double MarginAround(int hole) => RadiusOf(hole, NeighboursInMargin);

    /// <summary>The distance within which a hole has so many neighbours.</summary>
    public double RadiusOf(int hole, int neighbours) =>
        Distance(hole, Around(hole)[Math.Min(neighbours, holes.Length - 1)]);
}
