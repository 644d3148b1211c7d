using FixtureMesh.Formats.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Brings surveys to the joint's nodes, and sees that no part of the zone is left unmeasured.</summary>
internal sealed class NodeGaps(Table table, JointDraft draft)
{
    private const string Marks = "(NaN, empty or a code such as -9999)";

    /// <summary>A scanner sees nothing in a drilled hole, so missed points are bridged over so many mm.</summary>
    private const double AlwaysBridged = 10;

    private readonly (double X, double Y)[] _nodes = [.. draft.Joint.Nodes.Select(node => (node.X, node.Y))];
    private readonly List<FitReport> _fits = [];
    private double? _pitch;
    private double _farthestOutside;
    private (int Count, int Node, double Distance) _far;

    private double Pitch => _pitch ??= new PointTree(_nodes).Spacing();

    private double Size => Box.Around(_nodes).Diagonal;

    /// <summary>The gaps by sample, then node.</summary>
    public double[] Of(Survey[] surveys)
    {
        double[] gaps = new double[surveys.Sum(survey => survey.Names.Length) * _nodes.Length];
        int first = 0;
        foreach (Survey survey in surveys)
        {
            RequireEveryNode(survey, surveys.Length > 1);

            // Samples that miss the same points share one fit.
            var alike = Enumerable.Range(0, survey.Gaps.Length).GroupBy(sample => Missed(survey.Gaps[sample]));
            foreach (int[] samples in alike.Select(group => group.ToArray()))
            {
                foreach ((int sample, double[] values) in samples.Zip(AtNodes(survey, samples)))
                    values.CopyTo(gaps, (first + sample) * _nodes.Length);
            }

            first += survey.Names.Length;
        }

        Report(surveys);
        return gaps;
    }

    private static string Missed(double[] gaps) =>
        string.Join(',', gaps.Index().Where(point => double.IsNaN(point.Item)).Select(point => point.Index));

    private void RequireEveryNode(Survey survey, bool isLong)
    {
        if (survey.Nodes is null || survey.Nodes.Length == _nodes.Length)
            return;
        string lacking = draft.Joint.Nodes[Enumerable.Range(0, _nodes.Length).Except(survey.Nodes).First()].Id;
        string cause = $"{_nodes.Length - survey.Nodes.Length} of the {_nodes.Length} nodes have no row"
            + $"{(isLong ? $" for {survey.Names[0]}" : "")}, such as node {lacking}; "
            + "to have gaps interpolated, write NaN for them, or give x and y instead of a node";
        throw new InputException(table.Path, null, cause);
    }

    private double[][] AtNodes(Survey survey, int[] samples)
    {
        double[] first = survey.Gaps[samples[0]];
        int[] kept = [.. Enumerable.Range(0, first.Length).Where(point => !double.IsNaN(first[point]))];
        bool isWhole = kept.Length == survey.Points.Length;
        if (kept.Length == 0)
            throw new InputException(table.Path, null, $"every point of {survey.Names[samples[0]]} is missing");
        double[][] atNodes = isWhole && survey.Nodes is not null
            ? Array.ConvertAll(samples, _ => new double[_nodes.Length])
            : Fit(survey, samples, kept);

        // A node that was measured keeps its own gap.
        foreach ((int sample, double[] values) in samples.Zip(atNodes).Where(_ => survey.Nodes is not null))
            Array.ForEach(kept, point => values[survey.Nodes![point]] = survey.Gaps[sample][point]);
        return atNodes;
    }

    private double[][] Fit(Survey survey, int[] samples, int[] kept)
    {
        bool isWhole = kept.Length == survey.Points.Length;
        T[] Kept<T>(T[] values) => isWhole ? values : Array.ConvertAll(kept, point => values[point]);
        var fit = new ScatteredFit(Kept(survey.Points), Array.ConvertAll(samples, sample => Kept(survey.Gaps[sample])));
        double[] distances = Array.ConvertAll(_nodes, node => fit.Tree.DistanceFrom(node));
        if (!isWhole)
            RequireNoHole(survey, survey.Names[samples[0]], fit.Tree, distances, survey.Points.Length - kept.Length);
        NoteFarNodes(fit.Tree, distances);
        (double[][] values, FitReport report) = fit.At(_nodes);
        _fits.Add(report with { FarthestNode = distances.Max() });
        return values.All(gaps => gaps.All(double.IsFinite))
            ? values
            : throw new InputException(
                table.Path, null, "no surface can be fitted to these points; check their coordinates");
    }

    /// <summary>
    /// Missing points may be bridged, but not over a wide hole, and not where they were the zone's edge.
    /// </summary>
    private void RequireNoHole(Survey survey, string name, PointTree kept, double[] distances, int missing)
    {
        var all = new PointTree(survey.Points);
        double spacing = all.Spacing();
        double widest = Math.Max(2.5 * spacing, Math.Max(Pitch, AlwaysBridged));
        double edge = 0.99 * Math.Max(spacing / 2, Pitch);
        bool IsUnmeasured(int node) => distances[node] - all.DistanceFrom(_nodes[node]) > widest
            || kept.Box.DistanceTo(_nodes[node]) - all.Box.DistanceTo(_nodes[node]) > edge;
        if (Enumerable.Range(0, _nodes.Length).FirstOrDefault(IsUnmeasured, -1) is int node and >= 0)
        {
            string cause = $"{missing:N0} of the {survey.Points.Length:N0} points of {name} are missing {Marks}, "
                + $"which leaves the zone unmeasured around node {draft.Joint.Nodes[node].Id}, "
                + $"{distances[node]:G3} mm from the nearest gap; measure there again";
            throw new InputException(table.Path, null, cause);
        }
    }

    private void NoteFarNodes(PointTree points, double[] distances)
    {
        _farthestOutside = Math.Max(_farthestOutside, _nodes.Max(points.Box.DistanceTo));
        double near = Math.Max(Math.Max(Pitch, Math.Min(2 * points.Spacing(), Size / 4)), 1);
        int count = distances.Count(distance => distance > near);
        if (count > _far.Count)
            _far = (count, Array.IndexOf(distances, distances.Max()), distances.Max());
    }

    private void Report(Survey[] surveys)
    {
        int missing = surveys.Sum(survey => survey.Gaps.Sum(gaps => gaps.Count(double.IsNaN)));
        table.Report.Drop("missing values", missing);
        if (missing > 0)
            Warn($"{missing:N0} of its gaps {(missing == 1 ? "is" : "are")} missing {Marks}, and bridged from others");
        if (_fits.Count == 0)
            return;
        table.Report.Fit = new FitReport(
            _fits.Max(fit => fit.Residual),
            _fits.Max(fit => fit.LeftOutError),
            _fits.Max(fit => fit.FarthestNode),
            _fits.Sum(fit => fit.Outliers));
        if (table.Report.Fit.Outliers > 0)
            Warn($"{table.Report.Fit.Outliers:N0} lone spikes near nodes are left out of the fit");
        if (_farthestOutside > 0.1 * Size)
        {
            Warn($"nodes lie up to {_farthestOutside:G4} mm outside the measured points, and take the gap at their "
                + "edge; check the coordinates and their units");
        }
        else if (_far.Count > 0)
        {
            Warn($"{_far.Count:N0} nodes are far from any measurement, such as node {draft.Joint.Nodes[_far.Node].Id} "
                + $"at {_far.Distance:G3} mm, so their gaps are guesses");
        }
    }

    private void Warn(string warning) => draft.Warn(table.Path, warning);
}
