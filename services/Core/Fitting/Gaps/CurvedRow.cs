using FixtureMesh.Arithmetic;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// A single row of measured points. On a cone it bends when it is unrolled, and a spline would take the change of gap
/// along it for a slope across it. So the gap is taken on the row, and held from there.
/// </summary>
internal sealed class CurvedRow
{
    private const int LeastPoints = 5, MostPoints = 5000;

    private readonly List<(double X, double Y)> _chain;

    private CurvedRow(List<(double X, double Y)> chain) => _chain = chain;

    /// <summary>Null unless the points make one smooth line that turns less than a circle does.</summary>
    public static CurvedRow? Through((double X, double Y)[] points)
    {
        if (points.Length is < LeastPoints or > MostPoints)
            return null;
        List<(double X, double Y)> chain = [points[0]], left = [.. points[1..]];
        while (left.Count > 0)
        {
            double ToEnd(int point, Index end) => Box.Square(left[point], chain[end]);
            int next = Enumerable.Range(0, left.Count).MinBy(point => Math.Min(ToEnd(point, 0), ToEnd(point, ^1)));
            chain.Insert(ToEnd(next, 0) < ToEnd(next, ^1) ? 0 : chain.Count, left[next]);
            left.RemoveAt(next);
        }

        double[] headings = [.. chain.Zip(chain.Skip(1), (from, to) => Portable.Atan2(to.Y - from.Y, to.X - from.X))];
        double[] turns = [.. headings.Zip(headings.Skip(1), (from, to) => Math.IEEERemainder(to - from, Math.Tau))];
        bool isRow = turns.All(turn => Math.Abs(turn) < Math.PI / 5) && Math.Abs(turns.Sum()) < Math.Tau;
        return isRow ? new CurvedRow(chain) : null;
    }

    public (double X, double Y) NearestTo((double X, double Y) place)
    {
        (double X, double Y) OnSide((double X, double Y) from, (double X, double Y) to)
        {
            double along = (place.X - from.X) * (to.X - from.X) + (place.Y - from.Y) * (to.Y - from.Y);
            double share = Math.Clamp(along / Box.Square(from, to), 0, 1);
            return (double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share));
        }

        return _chain.Zip(_chain.Skip(1), OnSide).MinBy(foot => Box.Square(foot, place));
    }
}
