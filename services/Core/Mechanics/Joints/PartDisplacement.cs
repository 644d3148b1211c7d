namespace FixtureMesh.Mechanics.Joints;

/// <summary>A part's normal displacement u = C p, positive from the top part toward the bottom one.</summary>
public static class PartDisplacement
{
    /// <summary>The net force p on a part: the interface below pulls it down, and the one above pulls it up.</summary>
    /// <param name="fastenerForces">By node.</param>
    /// <param name="contactForces">By interface, then node.</param>
    public static double[] NetForces(int part, double[] fastenerForces, ReadOnlySpan<double> contactForces)
    {
        int nodes = fastenerForces.Length;
        double[] net = new double[nodes];
        for (int node = 0; node < nodes; node++)
        {
            if ((part + 1) * nodes <= contactForces.Length)
                net[node] += fastenerForces[node] - contactForces[part * nodes + node];
            if (part > 0)
                net[node] -= fastenerForces[node] - contactForces[(part - 1) * nodes + node];
        }

        return net;
    }

    /// <summary>Adds one node's share to u. C is symmetric, so its rows can be taken one at a time and none is kept.</summary>
    public static void Accumulate(Span<double> displacement, double force, ReadOnlySpan<double> complianceRow)
    {
        for (int node = 0; force != 0 && node < displacement.Length; node++)
            displacement[node] += force * complianceRow[node];
    }
}
