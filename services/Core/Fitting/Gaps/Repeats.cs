using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// Makes one point of a point that is listed several times. Readings that agree are averaged. Of those that do not, the
/// widest is kept, since a gap that is too small is the dangerous error.
/// </summary>
internal sealed class Repeats(FitLog log)
{
    /// <summary>Readings of one gap agree if they are within this, in mm: a blade of a feeler gauge.</summary>
    private const double Agreement = 0.05;

    private int _repeats, _conflicts;

    public Survey Merge(Survey survey)
    {
        Dictionary<(double, double), int> slotOf = new(survey.Points.Length);
        (double X, double Y)[] places = survey.Nodes is null ? WithTwinsJoined(survey) : survey.Points;
        List<int> firsts = [];
        int[] slots = new int[survey.Points.Length];
        for (int row = 0; row < slots.Length; row++)
        {
            (double, double) key = survey.Nodes is null ? places[row] : (survey.Nodes[row], 0);
            if (slotOf.TryAdd(key, firsts.Count))
                firsts.Add(row);
            slots[row] = slotOf[key];
        }

        _repeats += slots.Length - firsts.Count;
        if (firsts.Count == slots.Length)
            return survey;
        double[][] merged = Array.ConvertAll(survey.Gaps, gaps => Merge(gaps, slots, firsts.Count));
        return survey.Among([.. firsts]) with { Gaps = merged };
    }

    public void Report()
    {
        log.Drop("repeated points", _repeats);
        string widest = _conflicts > 0
            ? $", but for {_conflicts:N0} that differ by over {Agreement} mm, where the widest is kept"
            : "";
        if (_repeats > 0)
            log.Warn($"{_repeats:N0} of its rows repeat a point; their gaps are averaged{widest}");
    }

    /// <summary>
    /// A CMM reports where it touched, so a repeat may lie just beside its point. If the two disagree, a fit would
    /// split the difference, so they are given one place.
    /// </summary>
    private static (double X, double Y)[] WithTwinsJoined(Survey survey)
    {
        const int MostProbedPoints = 20_000, Crowd = 64;
        const double FarthestTwin = 0.5;
        (double X, double Y)[] points = survey.Points;
        if (points.Length > MostProbedPoints)
            return points;

        var tree = new PointTree(points);
        bool AreTwins(int point, int other) => Box.Distance(points[point], points[other]) is var apart
            && apart < FarthestTwin
            && survey.Gaps.Any(gaps => Math.Abs(gaps[point] - gaps[other]) > Agreement)
            && apart < 0.01 * tree.DistanceFrom(points[point], Crowd);
        (double X, double Y)[] joined = [.. points];
        for (int point = 0; point < points.Length; point++)
        {
            int[] near = tree.Around(points[point], perQuadrant: 2);
            joined[point] = joined[near.FirstOrDefault(other => other < point && AreTwins(point, other), point)];
        }

        return joined;
    }

    private double[] Merge(double[] gaps, int[] slots, int count)
    {
        var readings = new (double Sum, double Least, double Most, int Count)[count];
        foreach ((int row, double gap) in gaps.Index().Where(cell => double.IsFinite(cell.Item)))
        {
            (double sum, double least, double most, int seen) = readings[slots[row]];
            readings[slots[row]] = seen == 0
                ? (gap, gap, gap, 1)
                : (sum + gap, Math.Min(least, gap), Math.Max(most, gap), seen + 1);
        }

        if (count > 2 && 2 * readings.Count(point => point.Most - point.Least > Agreement / 2) > count)
        {
            throw log.Error("most points are listed twice with different gaps; if those are of different "
                + "aircraft, send them apart, or name their column with \"columns\": {\"aircraft\": …} in the joint "
                + "file");
        }

        _conflicts += readings.Count(point => point.Most - point.Least > Agreement);
        return Array.ConvertAll(readings, point =>
            point.Most - point.Least > Agreement ? point.Most : point.Sum / point.Count);
    }
}
