using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>
/// A program that was told to look only so far writes that distance for every wider gap. Such a gap is not known, and
/// the gaps around it, which are all narrower, cannot stand in for it.
/// </summary>
internal static class CappedGaps
{
    /// <summary>The cap is written to six digits, and may have been a single-precision number.</summary>
    private const double Rounding = 1e-5;

    /// <summary>Refuses capped gaps at the tolerance zone, and marks any others as missed.</summary>
    public static void Settle(Survey survey, double cap, GapTarget target, FitLog log)
    {
        bool IsCapped(double gap) => Math.Abs(gap) >= cap * (1 - Rounding);
        IEnumerable<int> points = Enumerable.Range(0, survey.Points.Length);
        int[] capped = [.. points.Where(point => survey.Gaps.Any(gaps => IsCapped(gaps[point])))];
        if (capped.Length == 0)
            return;
        if (NodeAmong(capped, survey, target, log) is int node)
        {
            throw log.Error($"{capped.Length:N0} of its gaps are capped at {cap:G4} mm, as the heading says, so the "
                + $"gap at node {target.IdOf(node)} may be far wider; compute the distances again with a larger "
                + "maximum distance");
        }

        foreach (double[] gaps in survey.Gaps)
        {
            foreach (int point in capped.Where(point => IsCapped(gaps[point])))
                gaps[point] = double.NaN;
        }
    }

    /// <summary>A cap that no heading names shows as very many gaps of the widest value, among varied ones.</summary>
    public static void RequireNoHiddenCap(Survey survey, FitLog log)
    {
        const int LeastCapped = 20, LeastValues = 30, Excess = 5;
        foreach ((string name, double[] gaps) in survey.Names.Zip(survey.Gaps))
        {
            double widest = gaps.Max();
            int capped = gaps.Count(gap => gap == widest);
            if (capped < LeastCapped)
                continue;
            int[] repeats = [.. gaps.Where(gap => gap > 0 && gap < widest).CountBy(gap => gap).Select(n => n.Value)];
            if (repeats.Length >= LeastValues && capped > Excess * repeats.Max())
            {
                throw log.Error($"{capped:N0} gaps of {name} are exactly {widest:G4} mm and none is wider, so they "
                    + "look capped, and the true gaps there may be far wider; measure or compute them again with a "
                    + "larger range");
            }
        }
    }

    /// <summary>A node of the tolerance zone whose gap depends on one of these points.</summary>
    private static int? NodeAmong(int[] capped, Survey survey, GapTarget target, FitLog log)
    {
        foreach (FlatView view in target.ViewsOf(survey, log))
        {
            var all = new PointTree(view.Points);
            var cappedOnes = new PointTree(Array.ConvertAll(capped, point => view.Points[point]));
            double reach = Math.Max(new PointTree(view.Places).Spacing(), all.Spacing());
            foreach ((int node, (double X, double Y) place) in view.Nodes.Zip(view.Places))
            {
                if (target.IsInToleranceZone(node) && cappedOnes.DistanceFrom(place) < all.DistanceFrom(place) + reach)
                    return node;
            }
        }

        return null;
    }
}
