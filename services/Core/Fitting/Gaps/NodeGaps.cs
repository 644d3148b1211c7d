using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>Brings surveys to the joint's nodes, and sees that no part of the zone is left unmeasured.</summary>
internal sealed class NodeGaps(FitLog log, GapTarget target, CancellationToken cancellation)
{
    private const string Marks = "(NaN, empty, a false 0 or a code such as -9999)";

    /// <summary>A scanner sees nothing in a drilled hole, so missed points are bridged over so many mm.</summary>
    private const double AlwaysBridged = 10;

    private readonly int _count = target.Nodes.Length;
    private readonly List<FitReport> _fits = [];

    /// <summary>By sample, the error of its fit at each node. A sample that lacks one has no entry.</summary>
    private readonly SortedDictionary<int, double[]> _deviations = [];

    private int _firstSample;
    private double? _pitch;
    private bool _isLong;
    private double _size, _farthestOutside;
    private (int Count, int Node, double Distance) _far;

    /// <summary>Whether a survey by node must have a row for each. Readings at the holes have not.</summary>
    public bool NeedsEveryNode { get; init; }

    /// <summary>The worst figures of the fits so far. Null if every node had a gap of its own.</summary>
    public FitReport? Report => _fits.Count == 0 ? null : new FitReport(
        _fits.Max(fit => fit.Residual),
        _fits.Max(fit => fit.LeftOutError),
        _fits.Max(fit => fit.FarthestNode),
        _fits.Sum(fit => fit.Outliers))
    {
        Uncertainty = _deviations.Count == _firstSample && _fits.All(fit => fit.Uncertainty is not null)
            ? new FitUncertainty([.. _deviations.Values], _fits.Average(fit => fit.Uncertainty!.CorrelationLength))
            : null,
    };

    /// <summary>The gaps by sample, then node.</summary>
    public double[] Of(Survey[] surveys)
    {
        double[] gaps = new double[surveys.Sum(survey => survey.Names.Length) * _count];
        _isLong = surveys.Length > 1;
        foreach (Survey survey in surveys)
        {
            RequireEveryNode(survey);

            // Samples that miss the same points share one fit.
            var alike = Enumerable.Range(0, survey.Gaps.Length).GroupBy(sample => Missed(survey.Gaps[sample]));
            foreach (int[] samples in alike.Select(group => group.ToArray()))
            {
                foreach ((int sample, double[] values) in samples.Zip(AtNodes(survey, samples)))
                    values.CopyTo(gaps, (_firstSample + sample) * _count);
            }

            _firstSample += survey.Names.Length;
        }

        Warn(surveys);
        return gaps;
    }

    private static string Missed(double[] gaps) =>
        string.Join(',', gaps.Index().Where(point => double.IsNaN(point.Item)).Select(point => point.Index));

    private void RequireEveryNode(Survey survey)
    {
        if (!NeedsEveryNode || survey.Nodes is null || survey.Nodes.Length == _count)
            return;
        string lacking = target.IdOf(Enumerable.Range(0, _count).Except(survey.Nodes).First());
        string whose = _count < target.Joint.Nodes.Count ? $" of {target.Pair}" : "";
        string cause = $"{_count - survey.Nodes.Length} of the {_count} nodes{whose} have no row"
            + $"{(_isLong ? $" for {survey.Names[0]}" : "")}, such as node {lacking}; "
            + "to have gaps interpolated, write NaN for them, or give x and y instead of a node";
        throw log.Error(cause);
    }

    private double[][] AtNodes(Survey survey, int[] samples)
    {
        double[] first = survey.Gaps[samples[0]];
        int[] kept = [.. Enumerable.Range(0, first.Length).Where(point => !double.IsNaN(first[point]))];
        if (kept.Length == 0)
            throw log.Error($"every point of {survey.Names[samples[0]]} is missing");
        double[][] atNodes = Array.ConvertAll(samples, _ => new double[_count]);
        if (survey.Nodes is null || kept.Length < _count)
            Fit(survey, samples, kept, atNodes);

        // A table by node shows nothing of its own error, though a few of its nodes were bridged.
        if (NeedsEveryNode)
            _deviations.Clear();

        // A node that was measured keeps its own gap.
        foreach ((int sample, double[] values) in samples.Zip(atNodes).Where(_ => survey.Nodes is not null))
            Array.ForEach(kept, point => values[survey.Nodes![point]] = survey.Gaps[sample][point]);
        return atNodes;
    }

    private void Fit(Survey survey, int[] samples, int[] kept, double[][] atNodes)
    {
        int missing = survey.Points.Length - kept.Length;
        T[] Kept<T>(T[] values) => missing == 0 ? values : Array.ConvertAll(kept, point => values[point]);
        double[][] gaps = Array.ConvertAll(samples, sample => Kept(survey.Gaps[sample]));
        FlatView[] flat = [.. target.ViewsOf(survey, log)];
        ScatteredFit[] fits = Array.ConvertAll(flat, view => new ScatteredFit(Kept(view.Points), gaps));
        MeasuredView[] views = [.. flat.Zip(fits, (view, fit) => new MeasuredView(view, Kept(view.Points), fit.Tree))];
        _size = Math.Max(_size, flat.Sum(view => Box.Around(view.Places).Diagonal));

        foreach (MeasuredView view in views.Where(_ => missing > 0))
            RequireNoHole(view, survey.Names[samples[0]], missing);
        new Coverage(target, views, log).Require(_isLong ? survey.Names[0] : null);

        foreach ((MeasuredView view, ScatteredFit fit) in views.Zip(fits))
        {
            NoteFarNodes(view.View, view.Tree, view.Distances);
            foreach ((double[] values, double[] fitted) in atNodes.Zip(AtNodesOf(view, fit)))
            {
                foreach ((int node, double gap) in view.View.Nodes.Zip(fitted))
                    values[node] = gap;
            }

            NoteDeviations(view.View, samples, _fits[^1].Uncertainty);
        }
    }

    private void NoteDeviations(FlatView view, int[] samples, FitUncertainty? uncertainty)
    {
        foreach ((int sample, double[] inView) in samples.Zip(uncertainty?.Deviations ?? []))
        {
            _deviations.TryAdd(_firstSample + sample, new double[_count]);
            foreach ((int node, double deviation) in view.Nodes.Zip(inView))
                _deviations[_firstSample + sample][node] = deviation;
        }
    }

    private double[][] AtNodesOf(MeasuredView measured, ScatteredFit fit)
    {
        FlatView view = measured.View;
        CurvedRow? row = view.IsUnrolled ? CurvedRow.Through(measured.Points) : null;
        (double[][] values, FitReport report) =
            fit.At(row is null ? view.Places : [.. view.Places.Select(row.NearestTo)], cancellation);
        _fits.Add(report with { FarthestNode = measured.Distances.Max() });
        return values.All(gaps => gaps.All(double.IsFinite))
            ? values
            : throw log.Error("no surface can be fitted to these points; check their coordinates");
    }

    /// <summary>
    /// Missing points may be bridged, but not over a wide hole, and not where they were the zone's edge.
    /// </summary>
    private void RequireNoHole(MeasuredView measured, string name, int missing)
    {
        (FlatView view, PointTree kept, double[] distances) = (measured.View, measured.Tree, measured.Distances);
        var all = new PointTree(view.Points);
        (double spacing, double pitch, (double X, double Y)[] nodes) = (all.Spacing(), PitchOf(view), view.Places);
        double widest = Math.Max(2.5 * spacing, Math.Max(pitch, AlwaysBridged));
        double edge = 0.99 * Math.Max(spacing / 2, pitch);
        bool IsUnmeasured(int node) => distances[node] - all.DistanceFrom(nodes[node]) > widest
            || kept.Box.DistanceTo(nodes[node]) - all.Box.DistanceTo(nodes[node]) > edge;
        IEnumerable<int> judged =
            Enumerable.Range(0, nodes.Length).Where(at => target.IsInToleranceZone(view.Nodes[at]));
        if (judged.FirstOrDefault(IsUnmeasured, -1) is int node and >= 0)
        {
            string cause = $"{missing:N0} of the {view.Points.Length:N0} points of {name} are missing {Marks}, "
                + $"which leaves the zone unmeasured around node {target.IdOf(view.Nodes[node])}, "
                + $"{distances[node]:G3} mm from the nearest gap; measure there again. "
                + "If a 0 is a true gap, write 0.001";
            throw log.Error(cause);
        }
    }

    private double PitchOf(FlatView view) => _pitch ??= new PointTree(view.Places).Spacing();

    private void NoteFarNodes(FlatView view, PointTree points, double[] distances)
    {
        _farthestOutside = Math.Max(_farthestOutside, view.Places.Max(points.Box.DistanceTo));
        double near = Math.Max(Math.Max(PitchOf(view), Math.Min(2 * points.Spacing(), _size / 4)), 1);
        int count = distances.Count(distance => distance > near);
        if (count > _far.Count)
            _far = (count, view.Nodes[Array.IndexOf(distances, distances.Max())], distances.Max());
    }

    private void Warn(Survey[] surveys)
    {
        int missing = surveys.Sum(survey => survey.Gaps.Sum(gaps => gaps.Count(double.IsNaN)));
        log.Drop("missing values", missing);
        if (missing > 0)
            log.Warn(
                $"{missing:N0} of its gaps {(missing == 1 ? "is" : "are")} missing {Marks}, and bridged from others");
        if (Report?.Outliers is > 0 and int spikes)
            log.Warn($"{spikes:N0} lone spikes near nodes are left out of the fit");
        if (_farthestOutside > GapTarget.MostOverhang * _size)
        {
            log.Warn($"nodes lie up to {_farthestOutside:G4} mm outside the measured points, and take the gap "
                + "at their edge; check the coordinates and their units");
        }
        else if (_far.Count > 0)
        {
            log.Warn($"{_far.Count:N0} nodes are far from any measurement, such as node {target.IdOf(_far.Node)} "
                + $"at {_far.Distance:G3} mm, so their gaps are guesses");
        }
    }
}
