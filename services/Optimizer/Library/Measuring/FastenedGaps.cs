using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Measuring;

/// <summary>
/// Finds gaps that seem to have been measured with some fasteners in place. The solver would apply their force a second
/// time, and predict too small a gap. A fastener leaves its mark: the gap is closed at its hole, or dips there.
/// </summary>
internal sealed class FastenedGaps(Joint joint, IReadOnlyCollection<string> holeIds)
{
    private const int MostSamples = 32, MostHoles = 64;

    /// <summary>In mm: the radius of the ground around a hole, and the least gap in which a mark can be seen.</summary>
    private const double Surroundings = 100, LeastGap = 0.03;

    /// <summary>
    /// The gap at a marked hole is under Dipped times the mean around it. Where the gap is under Closed times the
    /// widest, any dip counts.
    /// </summary>
    private const double Closed = 0.3, Dipped = 0.9;

    /// <summary>A layout may be the template and some more fasteners, which have left no mark.</summary>
    private const double MostUnmarked = 0.5;

    /// <summary>The warning, or null.</summary>
    public async Task<string?> FindAsync(ModelService.ModelServiceClient models, CancellationToken cancellation)
    {
        int[] named =
            [.. joint.Holes.Where(hole => holeIds.Contains(hole.Id)).Select(hole => hole.Node).Take(MostHoles)];
        bool areMeasured = joint.Measurements.Count > 0;
        if (named.Length == 0 && !areMeasured)
            return null;
        int[][] around = [.. named.Select(NodesAround)];
        foreach ((string sample, double[] gaps) in joint.Samples.Zip(await ReadAsync(models, cancellation)))
        {
            if (gaps.Max() < LeastGap)
                continue;
            if (named.Length > 0 && AreMarked(named, around, gaps))
                return Warning(sample, "at the holes to be fastened");
            if (areMeasured && PinchedHole(gaps) is Hole pinched)
                return Warning(sample, $"at hole {pinched.Id}");
        }

        return null;
    }

    private static string Warning(string sample, string where) =>
        $"the gaps of {sample} look closed {where}, as if they were measured with fasteners in place. If they were, "
        + "the true gap is wider than predicted; name them as the fasteners that the gaps were measured with, "
        + "or measure again without them";

    private static bool AreMarked(int[] nodes, int[][] around, double[] gaps)
    {
        double widest = gaps.Max();
        bool IsMarked(int node, int[] near) =>
            gaps[node] < (gaps[node] < Closed * widest ? 0.99 : Dipped) * near.Average(other => gaps[other]);
        return nodes.Zip(around, IsMarked).Count(isMarked => !isMarked) < MostUnmarked * nodes.Length;
    }

    /// <summary>A hole at which the parts touch, although they stand apart all around it.</summary>
    private Hole? PinchedHole(double[] gaps)
    {
        double touching = 0.005 * gaps.Max();
        bool IsPinched(Hole hole) => NodesAround(hole.Node) is var near
            && near.Count(node => gaps[node] <= touching) <= 0.2 * near.Length
            && near.Average(node => gaps[node]) >= LeastGap;
        return joint.Holes.Where(hole => gaps[hole.Node] <= touching).Take(MostHoles).FirstOrDefault(IsPinched);
    }

    private int[] NodesAround(int node)
    {
        Vector middle = joint.Nodes[node].PlaceOrOwn();
        bool IsNear(Vector place) =>
            double.Hypot(double.Hypot(place.X - middle.X, place.Y - middle.Y), place.Z - middle.Z) <= Surroundings;
        return [.. Enumerable.Range(0, joint.Nodes.Count).Where(other => IsNear(joint.Nodes[other].PlaceOrOwn()))];
    }

    /// <summary>For each of the first samples, the sum of each node's open gaps.</summary>
    private async Task<double[][]> ReadAsync(ModelService.ModelServiceClient models, CancellationToken cancellation)
    {
        double[][] samples = [.. joint.Samples.Take(MostSamples).Select(_ => new double[joint.Nodes.Count])];
        foreach ((string id, Interface face) in joint.GapArrayIds.Zip(new JointStack(joint).Interfaces))
        {
            var rows = models.RowsAsync(id, face.Nodes.Length, cancellation).Take(samples.Length).Index();
            await foreach ((int sample, double[] gaps) in rows)
            {
                foreach ((int node, double gap) in face.Nodes.Zip(gaps))
                    samples[sample][node] += Math.Max(gap, 0);
            }
        }

        return samples;
    }
}
