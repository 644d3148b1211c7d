using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Inspecting;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using GaugePlace = FixtureMesh.Domain.GaugePlace;

namespace FixtureMesh.Optimizer.Inspecting;

/// <summary>Turns the places that fitters name into the solver's, and back.</summary>
internal sealed class GaugeSites(Joint joint)
{
    /// <summary>In mm.</summary>
    private const double SamePlace = 5;

    private readonly JointStack _stack = new(joint);
    private readonly Place[] _places = [.. joint.Nodes.Select(WireJoints.ToPlace)];

    public GaugeSite SiteOf(GaugePlace place)
    {
        Place at = MeanOf(place);
        int node = place.Nodes.MinBy(each => (_places[each] - at).Length);
        V1.Hole hole = joint.Holes.MinBy(each => (_places[each.Node] - at).Length)!;
        return new GaugeSite
        {
            Node = joint.Nodes[node],
            NodeDistance = Math.Round((_places[node] - at).Length, 1),
            Place = new Vector { X = Math.Round(at.X, 6), Y = Math.Round(at.Y, 6), Z = Math.Round(at.Z, 6) },
            Hole = hole.Id,
            HoleDistance = Math.Round((_places[hole.Node] - at).Length, 1),
            Between = _stack.Interfaces.Length > 1
                ? joint.NameOf(PairsAt(node).First(face => face.Upper == place.UpperPart))
                : "",
        };
    }

    /// <summary>A fitter cannot put a gauge at just the same place twice.</summary>
    public bool AreAlike(GaugePlace one, GaugePlace other) =>
        one.UpperPart == other.UpperPart && (MeanOf(one) - MeanOf(other)).Length <= SamePlace;

    /// <summary>What was over the tolerance before a follow-up, and is not under one of its fasteners.</summary>
    public IEnumerable<Domain.Reading> StillToReadIn(Search.Engine.SearchRequest request, Domain.Layout layout)
    {
        bool IsCovered(GaugePlace place) =>
            layout.Holes.Any(hole => (_places[joint.Holes[hole].Node] - MeanOf(place)).Length <= SamePlace);
        return (request.Assurance?.Observed is [.., var last] ? last.Readings : [])
            .Where(reading => reading.IsOver(request.Criterion) && !IsCovered(reading.Place))
            .DistinctBy(reading => reading.Place);
    }

    /// <param name="points">The run's inspection points.</param>
    public GaugePlace PlaceOf(GivenReading given, IList<InspectionPoint> points, string field) => given.AtCase switch
    {
        GivenReading.AtOneofCase.Point => AtPoint(given.Point, points, field),
        GivenReading.AtOneofCase.Node => AtNode(NodeNamed(given.Node, field), given.Between, field),
        GivenReading.AtOneofCase.Hole => AtNode(NodeOfHole(given.Hole, field), given.Between, field),
        GivenReading.AtOneofCase.Place => Between(given.Place, given.Between, field),
        _ => throw Refusal.Invalid(field, "needs a point, a node, a hole or a place"),
    };

    private static GaugePlace AtPoint(int point, IList<InspectionPoint> points, string field)
    {
        Refusal.Unless(points.Count > 0, field, "the run has no inspection points; give a node, a hole or a place");
        Refusal.Unless(
            point >= 1 && point <= points.Count, field, $"the run has no point {point}, only 1 to {points.Count}");
        return points[point - 1].Place.ToUncheckedPlace();
    }

    private Place MeanOf(GaugePlace place) => place.Nodes.Zip(place.Weights).Aggregate(default(Place), Plus);

    private Place Plus(Place sum, (int Node, double Weight) term)
    {
        (Place place, double weight) = (_places[term.Node], term.Weight);
        return new Place(sum.X + weight * place.X, sum.Y + weight * place.Y, sum.Z + weight * place.Z);
    }

    private int NodeNamed(string id, string field)
    {
        string[] ids = [.. joint.Nodes.Select(node => node.Id)];
        return ids.IndexOf(id) is >= 0 and var node
            ? node
            : throw Refusal.Invalid(field, $"the joint has no node '{id}'; its nodes run from {ids[0]} to {ids[^1]}");
    }

    private int NodeOfHole(string id, string field) => joint.Holes[joint.ToLayout([id], field).Holes[0]].Node;

    private GaugePlace AtNode(int node, string between, string field) =>
        new(PairAt(node, between, field).Upper, [node], [1]);

    private GaugePlace Between(Vector given, string between, string field)
    {
        var place = new Place(given.X, given.Y, given.Z);
        Refusal.Unless(double.IsFinite(place.Length), field, "a coordinate is not a number");
        IEnumerable<int> touching = _stack.Interfaces.SelectMany(face => face.Nodes);
        Interface pair = PairAt(touching.MinBy(node => (_places[node] - place).Length), between, field);
        var found = Interpolation.At(place, pair.Nodes, _places);
        Refusal.Unless(
            found.IsOnTheJoint,
            field,
            $"the place ({given.X:G6}, {given.Y:G6}, {given.Z:G6}) lies {found.Distance:F0} mm off the joint; "
                + "check its coordinates and their unit");
        return new GaugePlace(pair.Upper, [.. found.Nodes], [.. found.Weights]);
    }

    private IEnumerable<Interface> PairsAt(int node) =>
        _stack.Interfaces.Where(face => Array.BinarySearch(face.Nodes, node) >= 0);

    private Interface PairAt(int node, string between, string field)
    {
        bool IsNamed(Interface face) => between.Length == 0
            || between.Equals(joint.Parts[face.Upper].Name, StringComparison.OrdinalIgnoreCase)
            || between.Equals(joint.NameOf(face), StringComparison.OrdinalIgnoreCase);
        (Interface[] pairs, string id) = ([.. PairsAt(node)], joint.Nodes[node].Id);
        Refusal.Unless(pairs.Length > 0, field, $"no parts touch at node {id}");
        return Array.FindAll(pairs, IsNamed) is [Interface only]
            ? only
            : throw Refusal.Invalid(
                field,
                $"say in 'between' which gap at node {id} was read: "
                    + string.Join(" or ", pairs.Select(face => $"'{joint.NameOf(face)}'")));
    }
}
