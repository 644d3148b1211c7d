using FixtureMesh.V1;

namespace FixtureMesh.Wire;

/// <summary>Names the place of a gap, by the one rule that the solver and the verifier share.</summary>
public static class WorstGaps
{
    /// <param name="face">Null for a gap under the drill, which is the widest of a hole's.</param>
    public static WorstGap At(Joint joint, int node, Interface? face, string sample, double gap)
    {
        Vector place = joint.Nodes[node].PlaceOrOwn();
        double SquaredDistanceOf(Hole hole)
        {
            Vector other = joint.Nodes[hole.Node].PlaceOrOwn();
            (double x, double y, double z) = (other.X - place.X, other.Y - place.Y, other.Z - place.Z);
            return hole.Node == node ? -1 : x * x + y * y + z * z;
        }

        return new WorstGap
        {
            Gap = gap,
            Sample = sample,
            Node = joint.Nodes[node],
            Hole = joint.Holes.MinBy(SquaredDistanceOf)!.Id,
            Between = face is not null && joint.GapArrayIds.Count > 1 ? joint.NameOf(face) : "",
        };
    }

    /// <summary>Null if no hole was left to drill.</summary>
    public static WorstGap? Worst(this IEnumerable<SampleResult> samples) =>
        samples.Select(sample => sample.Worst).OfType<WorstGap>().MaxBy(worst => worst.Gap);
}
