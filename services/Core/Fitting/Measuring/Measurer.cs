using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>One pair's gaps at its nodes.</summary>
/// <param name="Gaps">By sample, then node.</param>
/// <param name="Log">Null for a uniform gap.</param>
internal sealed record PairGaps(double[] Gaps, MeasurementLog? Log);

internal sealed record MeasuredGaps(string[] Samples, PairGaps[] Pairs);

/// <summary>
/// The one way from measured points to a joint's gaps. The tool, the page and the API all come here, so they are all
/// refused, and all warned, for the same causes.
/// </summary>
internal sealed class Measurer
{
    private readonly GapTarget[] _pairs;
    private readonly int _contactPoints;
    private readonly CancellationToken _cancellation;

    /// <param name="nodePlane">As in GapTable. Null if it is not known.</param>
    public Measurer(Joint joint, string? nodePlane, CancellationToken cancellation)
    {
        var stack = new JointStack(joint);
        var zone = new Lazy<Zone>(() => new Zone(joint).Restore(nodePlane));
        _pairs = Array.ConvertAll(stack.Interfaces, face => new GapTarget(joint, zone, face));
        (_contactPoints, _cancellation) = (stack.ContactPoints, cancellation);
    }

    /// <summary>
    /// The tables define the joint. Their gaps at nodes may come from a drawing, and are never altered.
    /// </summary>
    public bool AreOwnGaps { get; init; }

    /// <summary>Fasteners were in place, so the gaps are smaller than usual, and 0 around each.</summary>
    public bool AreFastened { get; init; }

    /// <param name="tables">One for each interface.</param>
    /// <exception cref="MeasurementException">A table cannot be used.</exception>
    public MeasuredGaps Take(IReadOnlyList<PointTable> tables)
    {
        LaidTable?[] byPair = [.. tables.Select(Lay)];
        LaidTable[] laid = [.. byPair.OfType<LaidTable>()];
        TableOrder.Check(laid, _pairs);
        string[] samples =
            AircraftPairing.Pair(
                [.. laid.Select(table => new TableAircraft([.. table.Table.Given.Aircraft], table.Log))]);

        PairGaps GapsOf(LaidTable? table, int pair) => table is null
            ? new([.. Enumerable.Repeat(tables[pair].Given.Uniform, samples.Length * _pairs[pair].Nodes.Length)], null)
            : new(InOrder(Fit(table, laid.Any(table.IsTwinOf)), table.Log.SampleOrder), table.Log);
        return new MeasuredGaps(samples, [.. byPair.Select(GapsOf)]);
    }

    private static double[] InOrder(double[] gaps, int[]? order)
    {
        if (order is null)
            return gaps;
        (double[] sorted, int nodes) = (new double[gaps.Length], gaps.Length / order.Length);
        foreach ((int own, int sample) in order.Index())
            Array.Copy(gaps, own * nodes, sorted, sample * nodes, nodes);
        return sorted;
    }

    private LaidTable? Lay(PointTable table, int pair)
    {
        if (table.Given.HasUniform)
            return null;
        _cancellation.ThrowIfCancellationRequested();
        var log = new MeasurementLog(table.Given, pair);
        if (Limits.Excess(0, 0, 0, table.Given.Aircraft.Count, _contactPoints) is string excess)
            throw log.Error(excess);
        return new LaidTable(table, _pairs[pair], log, new SurveyMaker(table, _pairs[pair], log).Make());
    }

    private double[] Fit(LaidTable laid, bool isShared)
    {
        (GapTable given, MeasurementLog log) = (laid.Table.Given, laid.Log);
        Survey[] surveys = OwnPoints.Of(laid.Surveys, laid.Target, isShared, log);
        SettleZeros(surveys, given.Points.Placing, log);
        if (given.Points.Cap == 0 && !AreOwnGaps)
            Array.ForEach(surveys, survey => CappedGaps.RequireNoHiddenCap(survey, log));

        var fit =
            new NodeGaps(log, laid.Target, _cancellation) { NeedsEveryNode = given.Points.Placing == Placing.Nodes };
        double[] gaps = fit.Of(surveys);
        log.Fit = fit.Report;
        var units = new GapUnits(log, isStated: given.Points.GapUnit.Length > 0, given.KnownGap)
        {
            AreFastened = AreFastened,
        };
        units.Check([.. given.Aircraft], gaps);
        log.KnownGap = units.KnownSizeToKeep(gaps);
        return gaps;
    }

    private void SettleZeros(Survey[] surveys, Placing placing, FitLog log)
    {
        // A feeler gauge that finds no gap at a hole has not missed the hole.
        bool areKept = placing == Placing.Holes || (AreOwnGaps && placing == Placing.Nodes);
        (int missed, int doubtful) = (0, 0);
        foreach (Survey survey in surveys)
        {
            foreach (ZeroPatch patch in new FalseZeros(survey).Find().ToArray())
            {
                if (areKept || !patch.IsSurelyFalse)
                {
                    doubtful += patch.Points.Count;
                    continue;
                }

                patch.Points.ForEach(point => survey.Gaps[patch.Sample][point] = double.NaN);
                missed += patch.Points.Count;
            }
        }

        const string Zeros = "of its gaps are exactly 0 right beside much wider ones";
        if (missed > 0)
            log.Warn($"{missed:N0} {Zeros}; they are taken as missed; write 0.001 if they are true");
        if (doubtful > 0)
            log.Warn($"{doubtful:N0} {Zeros}; write NaN if they were missed");
    }
}
