using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>
/// Cuts the points W around some holes out of a solved joint, and freezes the forces everywhere else:
/// <code>
///   r_W = g′ + M_WW (λ_W − f),   g′ = r₀ − M_WW (λ₀ − f₀)
/// </code>
/// with f the fasteners in those holes. It is exact for the solved layout, and close for others, since the touching
/// points of the margin take up most of a change. Elastic fasteners are taken out with the forces that they have,
/// and then count as constant forces.
/// </summary>
internal static class PatchModel
{
    private const int MostPoints = 2000;

    /// <param name="fields">The solution of <paramref name="layout"/>. They become the patch's samples, in order.</param>
    /// <param name="drilled">If the patch is to be drilled, the free holes to add to its own.</param>
    /// <returns>A small joint whose hole i is <paramref name="holes"/>[i].</returns>
    [MethodImpl(Simd.Hot)]
    public static ContactCondition Cut(
        ContactCondition whole, Layout layout, ContactField[] fields, int[] holes, double margin, int[]? drilled = null)
    {
        int[] nodes = NodesAround(whole.Shape, holes, margin);
        holes = [.. holes.Union(drilled ?? [])];
        nodes = [.. nodes.Union(holes.Select(hole => whole.Shape.Holes[hole].Node))];
        nodes = [.. nodes.Union(holes.SelectMany(whole.Shape.FootNodesOf).Select(at => at.Node))];
        JointShape shape = whole.Shape.Piece(nodes, holes, fields.Length);
        int[] wholePoints = new int[shape.Points.Length];
        for (int node = 0; node < nodes.Length; node++)
        {
            foreach ((int point, int wholePoint) in shape.PointsAt(node).Zip(whole.Shape.PointsAt(nodes[node])))
                wholePoints[point] = wholePoint;
        }

        var structure = new DenseStructure(whole.Structure.Among(wholePoints));
        var patch = new ContactCondition(structure, shape);
        patch.Openings = drilled is null ? null : whole.Openings!.Among(shape, holes, wholePoints);
        patch.Pressings = drilled is null ? null : whole.Pressings?.Among(shape, holes, wholePoints);
        patch.Areas = whole.Areas is { } areas ? Array.ConvertAll(wholePoints, point => areas[point]) : null;
        patch.Gauges = whole.Gauges is Insides insides
            ? new PatchGauges(insides, layout, fields, holes, wholePoints)
            : null;
        for (int sample = 0; sample < fields.Length; sample++)
        {
            patch.SetStrengths(sample, fields[sample].Softness, [.. holes.Select(fields[sample].StrengthOf)]);
            Span<double> gaps = patch.PaddedGaps(sample);
            double[] fastening = new double[wholePoints.Length];
            foreach ((int index, Hole hole) in shape.Holes.Index())
            {
                foreach ((int point, double share) in hole.Foot)
                    fastening[point] += share * fields[sample].FastenerForce(whole.Shape, layout, holes[index]);
            }

            for (int point = 0; point < wholePoints.Length; point++)
            {
                gaps[point] += fields[sample].Gaps[wholePoints[point]];
                if (fastening[point] - fields[sample].ContactForces[wholePoints[point]] is double force and not 0)
                    structure.Compliance.AddRow(gaps, force, point);
            }
        }

        return patch;
    }

    [MethodImpl(Simd.Hot)]
    private static int[] NodesAround(JointShape joint, int[] holes, double margin)
    {
        double[] distances = new double[joint.Nodes.Length];
        for (int node = 0; node < distances.Length; node++)
        {
            distances[node] = double.PositiveInfinity;
            foreach (int hole in holes)
                distances[node] = Math.Min(distances[node], joint.DistanceToHole(node, hole));
        }

        int points = 0;
        IEnumerable<int> nearest = Enumerable.Range(0, distances.Length)
            .Where(node => distances[node] <= margin)
            .OrderBy(node => distances[node])
            .TakeWhile(node => (points += joint.PointsAt(node).Count()) <= MostPoints);
        return [.. nearest];
    }
}
