using FixtureMesh.Arithmetic;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// Mends an interpolating spline that would amplify noise. That has two causes. Points that are close together, seen
/// from afar, turn a small difference into a steep slope: they are merged. Points along one line fix no slope across
/// it: the gap is held from the line.
/// </summary>
internal static class SteadyWeights
{
    /// <summary>Weights with a higher gain than this are worth mending.</summary>
    public const double MostGain = 1.3;

    /// <summary>
    /// Points merge if they are closer than this share of their distance from the place. Each is tried in turn.
    /// </summary>
    private static readonly double[] Closeness = [0.02, 0.1, 0.25];

    /// <summary>
    /// Points make a line if they spread across it by under this share of the place's distance from it.
    /// </summary>
    private const double Thinness = 0.25;

    /// <summary>
    /// Returns the given weights unless a cause is found, since a spline may just be reaching past its points.
    /// </summary>
    public static double[] Mend(
        (double X, double Y)[] points, (double X, double Y) place, double[] weights, double smoothing)
    {
        (double[] best, (double X, double Y) held) = (weights, HeldToLine(points, place));
        foreach (double closeness in Closeness.TakeWhile(_ => !(LocalSpline.Gain(best) <= 1)))
        {
            double[] merged = Merged(points, held, closeness, smoothing);
            best = !(LocalSpline.Gain(merged) > 0.8 * LocalSpline.Gain(best)) ? merged : best;
        }

        return best;
    }

    private static (double X, double Y) HeldToLine((double X, double Y)[] points, (double X, double Y) place)
    {
        (double x, double y) = (points.Average(point => point.X), points.Average(point => point.Y));
        double angle = 0.5 * Portable.Atan2(
            2 * points.Sum(point => (point.X - x) * (point.Y - y)),
            points.Sum(point => Portable.Pow(point.X - x, 2) - Portable.Pow(point.Y - y, 2)));
        (double sine, double cosine) = (Portable.Sin(angle), Portable.Cos(angle));
        (double X, double Y) Turned((double X, double Y) point) =>
            ((point.X - x) * cosine + (point.Y - y) * sine, (point.Y - y) * cosine - (point.X - x) * sine);

        (Box box, (double X, double Y) at) = (Box.Around(points.Select(Turned)), Turned(place));
        if (box.High - box.Low > Thinness * Math.Max(Math.Abs(at.Y), Thinness * (box.Right - box.Left)))
            return place;
        double along = Math.Clamp(at.X, box.Left, box.Right);
        return (x + along * cosine, y + along * sine);
    }

    private static double[] Merged(
        (double X, double Y)[] points, (double X, double Y) place, double closeness, double smoothing)
    {
        List<List<int>> groups = [];
        foreach (int point in Enumerable.Range(0, points.Length).OrderBy(point => Box.Square(points[point], place)))
        {
            double reach = closeness * Box.Distance(points[point], place);
            List<int>? near = groups.Find(group => Box.Distance(points[group[0]], points[point]) <= reach);
            if (near is null)
                groups.Add([point]);
            else
                near.Add(point);
        }

        (double X, double Y) Middle(List<int> group) =>
            (group.Average(i => points[i].X), group.Average(i => points[i].Y));
        double[] ofGroups = new LocalSpline([.. groups.Select(Middle)], place).Weights(smoothing);
        double[] weights = new double[points.Length];
        foreach ((List<int> group, double weight) in groups.Zip(ofGroups))
            group.ForEach(point => weights[point] = weight / group.Count);
        return weights;
    }
}
