using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// Looks for one fault in the shop under which readings are no surprise. It screens many by a single solve each, and
/// weighs the readings again under the best few.
/// </summary>
internal sealed class FaultSearch(Gauging gauging, Posterior asPlanned)
{
    private const int NearestFasteners = 12, MostWeighed = 5, MostNamed = 3;

    /// <summary>A fault is one of many that were tried, so it must explain the readings better than barely.</summary>
    private const double LeastPlausibility = 0.01;

    /// <summary>A fault that fits this many times worse than the best is not worth a fitter's look.</summary>
    private const double MostOdds = 20;

    private static readonly double[] LooseShares = [0.1, 0.25, 0.5], WeakShares = [0.25, 0.4, 0.6];

    private readonly double[] _chances = new Surprise(asPlanned.Linear, asPlanned.Linear.Offsets).Chances;
    private readonly Observation _last = gauging.Observed[^1];

    public (Fault Fault, double Plausibility)[] Run()
    {
        Fault[] screened =
        [
            .. FaultsOfFasteners().OrderBy(MisfitUnder)
                .DistinctBy(fault => (fault.Kind == FaultKind.WeakFasteners, fault.Index))
                .Take(MostWeighed),
        ];
        var fitting = screened.Select(Weigh).Where(fit => fit.Plausibility >= LeastPlausibility).ToList();
        double best = fitting.Select(fit => fit.Plausibility).Append(0).Max();
        fitting =
            [.. fitting.Where(fit => fit.Plausibility * MostOdds >= best).OrderByDescending(fit => fit.Plausibility)];

        // To leave a reading out explains it by nothing, so that comes last.
        var wrong = _last.Readings.Count > 1 ? Weigh(new Fault(FaultKind.WrongReading, Oddest())) : default;
        return wrong.Plausibility >= LeastPlausibility
            ? [.. fitting.Take(MostNamed - 1), wrong]
            : [.. fitting.Take(MostNamed)];
    }

    private int Oddest()
    {
        double[] own = _chances[^_last.Readings.Count..];
        return own.IndexOf(own.Min());
    }

    private IEnumerable<Fault> FaultsOfFasteners()
    {
        JointShape shape = gauging.Solver.Condition.Shape;
        int node = _last.Readings[Oddest()].Place.Nodes[0];
        IEnumerable<int> nearestFirst = _last.Steps.Distinct().OrderBy(hole => shape.DistanceToHole(node, hole));
        foreach (int hole in nearestFirst.Take(NearestFasteners))
        {
            yield return new Fault(FaultKind.MissingFastener, hole);
            foreach (double share in LooseShares)
                yield return new Fault(FaultKind.LooseFastener, hole, share);
        }

        foreach (double share in WeakShares.Where(_ => _last.Steps.Distinct().Count() > 1))
            yield return new Fault(FaultKind.WeakFasteners, ForceShare: share);
    }

    private double MisfitUnder(Fault fault)
    {
        double[] gaps = With(fault).Use(bench => bench.Read(new double[gauging.Errors.Normals]));
        return new Surprise(asPlanned.Linear, gaps).Misfit;
    }

    private (Fault Fault, double Plausibility) Weigh(Fault fault) =>
        (fault, Surprise.PlausibilityOf(Posterior.Of(With(fault))));

    /// <summary>
    /// A missing fastener may have fallen out since an earlier inspection, which keeps its own layout.
    /// </summary>
    private Gauging With(Fault fault)
    {
        Gauging WithLast(Observation last) => gauging with { Observed = [.. gauging.Observed.SkipLast(1), last] };
        Gauging WithShares(Func<int, double> of) => gauging with { Errors = gauging.Errors with { ForceShareOf = of } };
        return fault.Kind switch
        {
            FaultKind.MissingFastener =>
                WithLast(_last with { Steps = [.. _last.Steps.Where(hole => hole != fault.Index)] }),
            FaultKind.WrongReading =>
                WithLast(_last with { Readings = [.. _last.Readings.Where((_, index) => index != fault.Index)] }),
            FaultKind.LooseFastener => WithShares(hole => hole == fault.Index ? fault.ForceShare : 1),
            _ => WithShares(_ => fault.ForceShare),
        };
    }
}
