using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Interpolates with a thin-plate spline, the shape that a bent plate takes, through the nearest measured points on each
/// side of a place. It passes through the measurements and reproduces a plane. Beyond the box around the points, it keeps
/// the value at the box's edge.
/// </summary>
internal sealed class ScatteredSpline((double X, double Y)[] points)
{
    /// <summary>Taking points by quadrant keeps both of two scan lines in view, however dense each is.</summary>
    private const int PerQuadrant = 10;

    private readonly double _left = points.Min(point => point.X), _right = points.Max(point => point.X);
    private readonly double _low = points.Min(point => point.Y), _high = points.Max(point => point.Y);

    public double DistanceOutside(double x, double y) => double.Hypot(x - Math.Clamp(x, _left, _right), y - Math.Clamp(y, _low, _high));

    /// <summary>The value at a place is the sum of these weights times the values at their points.</summary>
    public IEnumerable<(int Point, double Weight)> WeightsAt(double x, double y)
    {
        (x, y) = (Math.Clamp(x, _left, _right), Math.Clamp(y, _low, _high));
        int[] near = points.Length <= 4 * PerQuadrant ? [.. Enumerable.Range(0, points.Length)] : Nearest(x, y);
        if (Array.FindIndex(near, point => points[point] == (x, y)) is int same and >= 0)
            return [(near[same], 1)];

        // [Φ P; Pᵀ −εI] w = [φ; p], in coordinates of about unit size. ε leaves no slope across points that lie on one line.
        double scale = near.Max(point => double.Hypot(points[point].X - x, points[point].Y - y));
        (double X, double Y) middle = (near.Average(point => points[point].X), near.Average(point => points[point].Y));
        (double X, double Y)[] at = [.. near.Select(point => points[point]).Append((x, y)).Select(place => ((place.Item1 - middle.X) / scale, (place.Item2 - middle.Y) / scale))];
        int count = near.Length;
        double Basis(int row, (double X, double Y) place) => row < count ? Kernel(at[row], place) : row == count ? 1 : row == count + 1 ? place.X : place.Y;
        Matrix<double> system = Matrix<double>.Build.Dense(count + 3, count + 3, (i, j) =>
            j < count ? Basis(i, at[j]) : i < count ? Basis(j, at[i]) : i == j && i > count ? -1e-12 : 0);
        return near.Zip(system.LU().Solve(Vector<double>.Build.Dense(count + 3, i => Basis(i, at[count]))));
    }

    private static double Kernel((double X, double Y) a, (double X, double Y) b) =>
        (a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y) is > 0 and double square ? square * Math.Log(square) : 0;

    private int[] Nearest(double x, double y)
    {
        PriorityQueue<int, double>[] farthestFirst = [new(), new(), new(), new()];
        for (int point = 0; point < points.Length; point++)
        {
            double dx = points[point].X - x, dy = points[point].Y - y;
            PriorityQueue<int, double> quadrant = farthestFirst[(dx < 0 ? 1 : 0) + (dy < 0 ? 2 : 0)];
            if (quadrant.Count < PerQuadrant)
                quadrant.Enqueue(point, -(dx * dx + dy * dy));
            else
                quadrant.EnqueueDequeue(point, -(dx * dx + dy * dy));
        }

        return [.. farthestFirst.SelectMany(quadrant => quadrant.UnorderedItems.Select(item => item.Element)).Order()];
    }
}
