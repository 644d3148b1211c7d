using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// A place as a mean of up to three nodes around it. The joint has no mesh, so any near triangle may serve.
/// </summary>
/// <param name="Distance">From the place to that mean, in mm.</param>
public sealed record Interpolation(int[] Nodes, double[] Weights, double Distance)
{
    private const int Nearest = 16;

    /// <summary>A smaller weight is rounding, or a coordinate that was typed short.</summary>
    private const double LeastWeight = 1e-3;

    /// <summary>Of two triangles that come as near, the smaller wins.</summary>
    private const double PriceOfSpread = 0.05;

    /// <summary>Whether the place is no further off than the nodes there are apart.</summary>
    public bool IsOnTheJoint { get; private init; }

    /// <param name="nodes">Those that may be used, as indexes of the places.</param>
    public static Interpolation At(Place place, int[] nodes, Place[] places)
    {
        int[] near = [.. nodes.OrderBy(node => (places[node] - place).Length).Take(Nearest)];
        double Spread(Interpolation mean) =>
            Math.Sqrt(mean.Nodes.Zip(mean.Weights, (node, weight) => weight * Square(places[node] - place)).Sum());
        Interpolation best = CornersOf(near)
            .Select(corners => Within(corners, place, places))
            .OfType<Interpolation>()
            .MinBy(mean => mean.Distance + PriceOfSpread * Spread(mean))!;
        double pitch = near.Select(node => (places[node] - places[near[0]]).Length).Order().Take(5).Last();
        return best with { IsOnTheJoint = best.Distance <= pitch };
    }

    private static IEnumerable<int[]> CornersOf(int[] near)
    {
        for (int a = 0; a < near.Length; a++)
        {
            yield return [near[a]];
            for (int b = 0; b < a; b++)
            {
                yield return [near[a], near[b]];
                for (int c = 0; c < b; c++)
                    yield return [near[a], near[b], near[c]];
            }
        }
    }

    /// <summary>The nearest place in the corners' plane or line. Null if that lies outside them.</summary>
    private static Interpolation? Within(int[] corners, Place place, Place[] places)
    {
        Place SideTo(int corner) => corner < corners.Length ? places[corners[corner]] - places[corners[0]] : default;
        (Place u, Place v, Place to) = (SideTo(1), SideTo(2), place - places[corners[0]]);
        (double uu, double vv, double uv) =
            (corners.Length > 1 ? Square(u) : 1, corners.Length > 2 ? Square(v) : 1, Dot(u, v));
        double determinant = uu * vv - uv * uv;
        double s = (vv * Dot(u, to) - uv * Dot(v, to)) / determinant;
        double t = (uu * Dot(v, to) - uv * Dot(u, to)) / determinant;
        double[] weights = new[] { 1 - s - t, s, t }[..corners.Length];
        var off = new Place(to.X - s * u.X - t * v.X, to.Y - s * u.Y - t * v.Y, to.Z - s * u.Z - t * v.Z);
        bool isInside = determinant > 1e-6 * uu * vv && weights.All(weight => weight >= LeastWeight);
        return isInside ? new Interpolation(corners, weights, off.Length) : null;
    }

    private static double Square(Place side) => Dot(side, side);

    private static double Dot(Place one, Place other) => one.X * other.X + one.Y * other.Y + one.Z * other.Z;
}
