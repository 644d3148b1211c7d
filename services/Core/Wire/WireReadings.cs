using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;

namespace FixtureMesh.Wire;

/// <summary>Converts and checks the readings of a gauge.</summary>
public static class WireReadings
{
    /// <summary>In mm.</summary>
    public const double WidestReading = 20, UsualUncertainty = 0.01;

    public static V1.GaugePlace ToWire(this GaugePlace place) =>
        new() { UpperPart = place.UpperPart, Nodes = { place.Nodes }, Weights = { place.Weights } };

    public static V1.Reading ToWire(this Reading reading) => new()
    {
        Place = reading.Place.ToWire(),
        Gap = reading.Gap,
        Bound = (V1.Bound)reading.Bound,
        Uncertainty = reading.Uncertainty,
    };

    public static V1.Observation ToWire(this Observation observation) =>
        new() { Holes = { observation.Steps }, Readings = { observation.Readings.Select(ToWire) } };

    public static GaugePlace ToUncheckedPlace(this V1.GaugePlace? place) =>
        new(place?.UpperPart ?? 0, [.. place?.Nodes ?? []], [.. place?.Weights ?? []]);

    public static Reading ToUncheckedReading(this V1.Reading reading) =>
        new(reading.Place.ToUncheckedPlace(), reading.Gap, (Bound)reading.Bound, reading.Uncertainty);

    public static Observation ToUncheckedObservation(this V1.Observation observation) =>
        new([.. observation.Holes], [.. observation.Readings.Select(ToUncheckedReading)]);

    public static GaugePlace ToPlace(this V1.GaugePlace? given, V1.JointStack stack, string field)
    {
        GaugePlace place = given.ToUncheckedPlace();
        bool IsUnderThePart(int node) => stack.Interfaces.Any(
            face => face.Upper == place.UpperPart && Array.BinarySearch(face.Nodes, node) >= 0);
        bool hasWeights = place.Weights.Count == place.Nodes.Count && place.Weights.All(weight => weight > 0)
            && Math.Abs(place.Weights.Sum() - 1) < 1e-6;
        Refusal.Unless(
            place.Nodes.All(IsUnderThePart), field, "a place's part must touch another at each of its nodes");
        Refusal.Unless(hasWeights, field, "a place needs a weight above 0 for each node, and those must add up to 1");
        return place;
    }

    public static ValueList<Observation> ToObservations(this IList<V1.Observation> given, V1.Joint joint, string field)
    {
        if (given.Count == 0)
            return [];
        var stack = new V1.JointStack(joint);
        bool areFew = given.Count <= V1.Limits.InspectionsInARow
            && given.Sum(each => each.Readings.Count) <= V1.Limits.ReadingsInARow;
        Refusal.Unless(
            areFew,
            field,
            $"up to {V1.Limits.InspectionsInARow} inspections may follow one another, with {V1.Limits.ReadingsInARow} "
                + "readings in all; measure the whole gap instead, and name the fasteners that are in place");
        foreach (V1.Observation observation in given)
        {
            Refusal.Unless(observation.Holes.All(hole => (uint)hole < joint.Holes.Count), field, "names no such hole");
            joint.ToSteps(observation.Holes.Select(hole => joint.Holes[hole].Id), field);
            Refusal.Unless(observation.Readings.Count > 0, field, "needs at least one reading");
            foreach (V1.Reading reading in observation.Readings)
            {
                reading.Place.ToPlace(stack, field);
                RequireGap(reading.Gap, reading.Bound, field);
                RequireUncertainty(reading.Uncertainty, field);
            }
        }

        return [.. given.Select(ToUncheckedObservation)];
    }

    public static void RequireGap(double gap, V1.Bound bound, string field)
    {
        Refusal.Unless(gap is >= 0 and <= WidestReading, field, $"a gap must be from 0 to {WidestReading} mm");
        Refusal.Unless(Enum.IsDefined(bound), field, "has no known bound");
    }

    public static void RequireUncertainty(double uncertainty, string field) =>
        Refusal.Unless(uncertainty is >= 0.001 and <= 1, field, "must be from 0.001 to 1 mm");

    /// <summary>Checks the fields of a request that are about inspections.</summary>
    internal static void RequireInspectable(this V1.RunSpec spec, V1.Joint joint, bool hasErrors, string prefix)
    {
        (string points, string after) = (prefix + "inspection_points", prefix + "after");
        Refusal.Unless(
            spec.InspectionPoints >= 0 && spec.InspectionPoints <= V1.Limits.Readings,
            points,
            $"must be from 0 to {V1.Limits.Readings}");
        Refusal.Unless(spec.InspectionPoints == 0 || hasErrors, points, WireUncertainty.NeedsErrors);
        Refusal.Unless(spec.After == (spec.Observed.LastOrDefault()?.InspectionId ?? ""), after, "lacks its readings");
        if (spec.Observed.Count == 0)
            return;
        Refusal.Unless(hasErrors && joint.Samples.Count == 1, after, "needs one aircraft, and an error to allow for");
        ValueList<Observation> observed =
            spec.Observed.Select(prior => prior.Observation ?? new()).ToList().ToObservations(joint, after);
        bool HasItsHoles(V1.PriorInspection prior, Observation observation) =>
            prior.Steps.SequenceEqual(observation.Steps.Select(hole => joint.Holes[hole].Id));
        Refusal.Unless(spec.Observed.Zip(observed, HasItsHoles).All(has => has), after, "has two different layouts");
    }
}
