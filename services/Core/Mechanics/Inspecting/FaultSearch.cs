using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// Weighs readings against the plan, and against one fault in the shop at a time. It screens many faults by a single
/// solve each, and weighs the readings again under the best few.
/// </summary>
/// <param name="sound">The holes whose fasteners were checked by hand.</param>
internal sealed class FaultSearch(Gauging gauging, Posterior asPlanned, IEnumerable<int> sound)
{
    private const int NearTheOddest = 12, NearEachReading = 3, MostScreened = 60, MostWeighed = 5, MostNamed = 3;

    /// <summary>A fault is one of many that were tried, so it must explain the readings better than barely.</summary>
    private const double LeastPlausibility = 0.01;

    /// <summary>Ratios of likelihoods: the first is worth a fitter's look, and the second is strong evidence.</summary>
    private const double WeakOdds = 3, StrongOdds = 20;

    private static readonly double[] LooseShares = [0.1, 0.25, 0.5], WeakShares = [0.25, 0.4, 0.6];

    private readonly Surprise _planned = Surprise.Of(asPlanned);
    private readonly Observation _last = gauging.Observed[^1];

    public Weighing Run()
    {
        var weighing = new Weighing(Surprise.PlausibilityOf(asPlanned), []);
        double planned = MisfitOf(gauging);
        var screened = FaultsOfFasteners().ToDictionary(fault => fault, each => OddsOf(MisfitOf(With(each)), planned));
        Fit[] fits =
        [
            .. screened.Where(fault => !weighing.IsExplained || fault.Value > 1).OrderByDescending(fault => fault.Value)
                .DistinctBy(fault => (fault.Key.Kind == FaultKind.WeakFasteners, fault.Key.Index))
                .Take(MostWeighed)
                .Select(fault => Weigh(fault.Key))
                .Where(fit => fit.Plausibility >= LeastPlausibility && (fit.Odds >= WeakOdds || !weighing.IsExplained))
                .OrderByDescending(fit => fit.Odds),
        ];
        List<Fit> named = [.. fits.Where(fit => fit.Odds * StrongOdds >= fits[0].Odds).Take(MostNamed)];

        // To leave a reading out explains it by nothing, so that comes last.
        if (!weighing.IsExplained && _last.Readings.Count > 1
            && Weigh(new Fault(FaultKind.WrongReading, Oddest())) is { Plausibility: >= LeastPlausibility } wrong)
            named = [.. named.Take(MostNamed - 1), wrong];

        bool IsSeen(int hole) => screened.GetValueOrDefault(new(FaultKind.MissingFastener, hole), 1) * StrongOdds < 1;
        return weighing with
        {
            Faults = [.. named.Select(fit => (fit.Fault, fit.Plausibility))],
            IsSuspect = fits.Any(fit => fit.Odds >= StrongOdds),
            Unseen = [.. _last.Steps.Except(sound).Where(hole => !IsSeen(hole))],
        };
    }

    private static double OddsOf(double misfit, double planned) => Math.Exp(Math.Min((planned - misfit) / 2, 700));

    private int Oddest() => _planned.Chances.IndexOf(_planned.Chances.Min());

    private IEnumerable<Fault> FaultsOfFasteners()
    {
        JointShape shape = gauging.Solver.Condition.Shape;
        IEnumerable<int> Near(Reading reading, int count) =>
            _last.Steps.Except(sound).OrderBy(hole => shape.DistanceToHole(reading.Place.Nodes[0], hole)).Take(count);
        int[] doubted = [.. Near(_last.Readings[Oddest()], NearTheOddest)];
        IEnumerable<int> others = _last.Readings.SelectMany(reading => Near(reading, NearEachReading));
        bool hasSeveral = doubted.Length > 1;
        return
        [
            .. doubted.Union(others).Take(MostScreened).Select(hole => new Fault(FaultKind.MissingFastener, hole)),
            .. from hole in doubted from share in LooseShares select new Fault(FaultKind.LooseFastener, hole, share),
            .. from share in WeakShares where hasSeveral select new Fault(FaultKind.WeakFasteners, ForceShare: share),
        ];
    }

    /// <summary>That of the aircraft with no error, by the covariance of the plan.</summary>
    private double MisfitOf(Gauging tried) =>
        new Surprise(asPlanned.Linear, tried.Use(bench => bench.Read(new double[tried.Errors.Normals]))).Misfit;

    private Fit Weigh(Fault fault)
    {
        var posterior = Posterior.Of(With(fault));
        double odds = OddsOf(Surprise.Of(posterior).Misfit, _planned.Misfit);
        return new Fit(fault, Surprise.PlausibilityOf(posterior), odds);
    }

    /// <summary>
    /// Earlier inspections were weighed in their time, so a fault is one of the last.
    /// </summary>
    private Gauging With(Fault fault)
    {
        Gauging WithLast(Observation last) => gauging with { Observed = [.. gauging.Observed.SkipLast(1), last] };
        Gauging WithShares(Func<int, double> of) => gauging with { LastForceShareOf = of };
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

    /// <param name="Odds">How many times as probable the readings are with the fault as without it.</param>
    private sealed record Fit(Fault Fault, double Plausibility, double Odds);
}
