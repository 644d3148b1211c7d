using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>
/// Cuts the points W around some holes out of a solved joint, and freezes the forces everywhere else:
/// <code>
///   r_W = g′ + M_WW (λ_W − f),   g′ = r₀ − M_WW (λ₀ − f₀)
/// </code>
/// with f the fasteners in those holes. It is exact for the solved layout, and close for others, since the touching
/// points of the margin take up most of a change.
/// </summary>
internal static unsafe class PatchModel
{
    private const int MostPoints = 2000;

    /// <param name="fields">The solution of <paramref name="layout"/>. They become the patch's samples, in order.</param>
    /// <returns>A model whose hole i is <paramref name="holes"/>[i].</returns>
    [MethodImpl(Simd.Hot)]
    public static ContactModel Cut(ContactModel whole, Layout layout, ContactField[] fields, int[] holes, double margin)
    {
        JointShape joint = whole.Shape;
        int[] nodes = NodesAround(joint, holes, margin);
        HashSet<int> zone = [.. joint.ZoneNodes];
        var shape = new JointShape(
            Array.ConvertAll(nodes, node => joint.X[node]), Array.ConvertAll(nodes, node => joint.Y[node]),
            Array.ConvertAll(holes, hole => Array.IndexOf(nodes, joint.HoleNodes[hole])), Array.ConvertAll(holes, hole => joint.HoleForces[hole]), joint.Parts, fields.Length)
        {
            ZoneNodes = [.. Enumerable.Range(0, nodes.Length).Where(node => zone.Contains(nodes[node]))],
        };
        var patch = new ContactModel(shape);
        int[] wholePoints = new int[patch.Points], fieldIndexes = new int[patch.Points];
        double[] fastening = new double[patch.Points];
        for (int face = 0; face < shape.Interfaces; face++)
        {
            for (int node = 0; node < nodes.Length; node++)
                (wholePoints[patch.Point(node, face)], fieldIndexes[patch.Point(node, face)]) = (whole.Point(nodes[node], face), face * joint.Nodes + nodes[node]);
            for (int hole = 0; hole < holes.Length; hole++)
                fastening[patch.Point(shape.HoleNodes[hole], face)] += layout.ShareOf(holes[hole]) * shape.HoleForces[hole];
        }

        for (int row = 0; row < patch.Points; row++)
        {
            double* source = whole.Compliance[wholePoints[row]], target = patch.Compliance[row];
            for (int column = 0; column < wholePoints.Length; column++)
                target[column] = source[wholePoints[column]];
        }

        for (int sample = 0; sample < fields.Length; sample++)
        {
            double* gaps = patch.InitialGaps[sample];
            for (int point = 0; point < patch.Points; point++)
            {
                gaps[point] += fields[sample].Gaps[fieldIndexes[point]];
                if (fastening[point] - fields[sample].ContactForces[fieldIndexes[point]] is double force and not 0)
                    Simd.AddScaled(gaps, force, patch.Compliance[point], patch.Length);
            }
        }

        return patch.Seal();
    }

    [MethodImpl(Simd.Hot)]
    private static int[] NodesAround(JointShape joint, int[] holes, double margin)
    {
        double[] distances = new double[joint.Nodes];
        for (int node = 0; node < distances.Length; node++)
        {
            distances[node] = double.PositiveInfinity;
            foreach (int hole in holes)
                distances[node] = Math.Min(distances[node], joint.Distance(node, joint.HoleNodes[hole]));
        }

        IEnumerable<int> near = Enumerable.Range(0, joint.Nodes).Where(node => distances[node] <= margin).OrderBy(node => distances[node]);
        return [.. near.Take(MostPoints / joint.Interfaces).Union(holes.Select(hole => joint.HoleNodes[hole]))];
    }
}
