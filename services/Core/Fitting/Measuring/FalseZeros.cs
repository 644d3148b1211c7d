using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>Neighbouring points of one sample whose gaps are all exactly 0.</summary>
internal sealed record ZeroPatch(int Sample, List<int> Points, bool IsSurelyFalse);

/// <summary>
/// Some instruments write 0 for a point that they missed. Where parts do touch, the gap tapers to 0. So a patch of
/// exact zeros is false if the gap around it stands much higher than its own slope explains.
/// </summary>
internal sealed class FalseZeros(Survey survey)
{
    private const int LeastPoints = 12, Nearest = 4;

    /// <summary>In mm: the lowest step that counts, and the widest spacing of points at which a step shows.</summary>
    private const double LeastStep = 0.1, WidestSpacing = 60;

    /// <summary>Between sparser points, the parts may well touch at one or two. So many in a row are false.</summary>
    private const int LeastSparseZeros = 3;

    /// <summary>A false patch's step is so many times that between the points beyond it.</summary>
    private const double Steepness = 2.5;

    private readonly Lazy<PointTree> _tree = new(() => new PointTree(survey.Points));
    private readonly Dictionary<int, int[]> _neighbours = [];

    /// <summary>
    /// The rows that are not 0 in every cell. One such row may be a true point, unless it lies apart from the others.
    /// </summary>
    public static int[] RowsWithAPlace(PointTable table, FitLog log)
    {
        IEnumerable<int> columns = Enumerable.Range(0, table.Points.GapColumns);
        bool IsAllZero(int row) =>
            table.PlaceOf(row) == default && columns.All(column => table.GapOf(row, column) == 0);
        int[] others = [.. table.Rows.Where(row => !IsAllZero(row))];
        int zeros = table.Points.Count - others.Length;
        if (zeros == 0 || others.Length == 0 || (zeros <= table.Points.Groups && ReachTheOrigin(others, table)))
            return [.. table.Rows];
        log.Drop("rows of zeros", zeros);
        log.Warn($"{zeros:N0} of its rows hold only zeros, and are left out as points that were missed");
        return others;
    }

    /// <summary>The patches that do not taper.</summary>
    public IEnumerable<ZeroPatch> Find() =>
        from sample in survey.Gaps.Index()
        where survey.Points.Length >= LeastPoints
        let leastStep = new Lazy<double>(() => Math.Max(LeastStep, 1.01 * BladeOf(sample.Item)))
        from patch in PatchesIn(sample.Item)
        where IsFalse(patch, sample.Item, leastStep.Value)
        select new ZeroPatch(sample.Index, patch, patch.Count >= LeastSparseZeros || IsDenseAt(patch[0]));

    /// <summary>A feeler gauge reads in whole blades, so its gaps taper in steps of one. 0 for other gaps.</summary>
    private static double BladeOf(double[] gaps)
    {
        double[] levels = [.. gaps.Where(gap => gap > 0).Distinct().Order().Take(3)];
        bool IsMultiple(double level) => Math.Abs(level / levels[0] - Math.Round(level / levels[0])) < 0.02;
        return levels.Length > 1 && levels[1] > 1.5 * levels[0] && levels.All(IsMultiple) ? levels[0] : 0;
    }

    private static bool ReachTheOrigin(int[] rows, PointTable table)
    {
        (double Least, double Most) Span(int axis) =>
            (rows.Min(row => table.PlaceOf(row)[axis]), rows.Max(row => table.PlaceOf(row)[axis]));
        (double Least, double Most)[] spans = [Span(0), Span(1), Span(2)];
        double margin = 0.25 * spans.Max(span => span.Most - span.Least);
        return spans.All(span => span.Least <= margin && span.Most >= -margin);
    }

    private static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)(share * (sorted.Length - 1))];
    }

    private IEnumerable<List<int>> PatchesIn(double[] gaps)
    {
        HashSet<int> left = [.. Enumerable.Range(0, gaps.Length).Where(point => gaps[point] == 0)];
        foreach (int first in left.ToArray().Where(left.Remove))
        {
            List<int> patch = [first];
            for (int next = 0; next < patch.Count; next++)
                patch.AddRange(NeighboursOf(patch[next]).Where(left.Remove));
            yield return patch;
        }
    }

    private bool IsDenseAt(int point) => _tree.Value.DistanceFrom(survey.Points[point], 2) <= WidestSpacing;

    private bool IsFalse(List<int> patch, double[] gaps, double leastStep)
    {
        IEnumerable<int> OpenAround(int point) => NeighboursOf(point).Where(other => Math.Abs(gaps[other]) > 0);
        int[] rim = [.. patch.SelectMany(OpenAround).Distinct()];
        double[] slopes =
        [
            .. rim.Where(point => OpenAround(point).Any())
                .Select(point => OpenAround(point).Max(other => Math.Abs(gaps[other] - gaps[point]))),
        ];
        if (slopes.Length == 0)
            return false;
        double step = Quantile(rim.Select(point => gaps[point]), 0.25);
        return step > Math.Max(leastStep, Steepness * Quantile(slopes, 0.5));
    }

    private int[] NeighboursOf(int point)
    {
        if (_neighbours.TryGetValue(point, out int[]? known))
            return known;
        (double X, double Y) place = survey.Points[point];
        double reach = 1.01 * _tree.Value.DistanceFrom(place, Nearest + 1);
        bool IsNear(int other) => other != point && Box.Distance(survey.Points[other], place) <= reach;
        return _neighbours[point] = Array.FindAll(_tree.Value.Around(place, Nearest), IsNear);
    }
}
