using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>A hole's reason in sentences.</summary>
internal static class ReasonText
{
    /// <summary>A smaller change in a gap or a share is rounding.</summary>
    private const double Noise = 1e-7;

    public static string Of(FastenerReason fastener, Prospect prospect, Run run)
    {
        string required = fastener.Required ? "The request requires it. " : "";
        string where = fastener.Opens is { Gap: > Noise } opens ? $" The gap is widest at {Words.Where(opens)}." : "";
        return $"{required}Without it: {Effect(fastener.Without, run)}, {Target(prospect, run)}."
            + $"{where} {BestOther(fastener, run)}";
    }

    public static string Of(FreeHoleReason free, Prospect prospect, Run run) => free.ForbiddenBy switch
    {
        ShopRule.Forbidden => "The request forbids this hole.",
        ShopRule.MinSpacing =>
            $"The least spacing of {run.Spec.MinSpacing} mm forbids it: the fastener in {free.TooCloseTo} is nearer.",
        ShopRule.Unspecified =>
            $"With one more fastener here: {Effect(free.With, run)}, {Target(prospect, run)}.",
        _ => OverALimit(free.With, run),
    };

    private static Domain.Criterion CriterionOf(Run run) => run.Spec.Criterion.ToUncheckedCriterion();

    private static string OverALimit(Measures with, Run run)
    {
        (Domain.LoadLimit limit, double load) = CriterionOf(run).Limits.ViolationIn(with.ToMeasures())!.Value;
        return $"The limit on {limit.Measure.Noun()} of {MeasureText.MostOf(limit)} forbids it: one more fastener here "
            + $"would bring that {limit.Measure.Kind()} to {MeasureText.Load(limit, load)}.";
    }

    private static string BestOther(FastenerReason fastener, Run run)
    {
        string among = fastener.OtherHolesTried < fastener.OtherHoles
            ? $", of the nearest {fastener.OtherHolesTried:N0} among {fastener.OtherHoles:N0},"
            : "";
        if (fastener.WithBestOther is { } moved)
            return $"The best other hole{among} is {fastener.BestOther}: {Effect(moved, run)}.";
        string limits = string.Join(" or ", CriterionOf(run).Limits.All.Select(limit => limit.Rule.Noun()));
        return fastener.OtherHoles == 0
            ? "No other hole is free and allowed."
            : $"Every other hole{among} breaks {limits}.";
    }

    private static string Effect(Measures changed, Run run)
    {
        (Domain.Criterion criterion, Domain.Measures after) = (CriterionOf(run), changed.ToMeasures());
        double rise = after[criterion.Objective.Measure] - run.Measures.ToMeasures()[criterion.Objective.Measure];
        string size = Math.Abs(rise) switch
        {
            var share when !criterion.Objective.MinimizesGap => $"{100 * share:G3} percentage points",
            var gap => new Gauge(criterion.Tolerance).Step(gap),
        };
        string change = Math.Abs(rise) < Noise ? "no change" : $"{size} {(rise > 0 ? "worse" : "better")}";
        return $"{MeasureText.Objective(after, criterion)} ({change}){MeasureText.Loads(after, criterion)}";
    }

    private static string Target(Prospect prospect, Run run)
    {
        string among = run.Spec.HoldOut > 0 ? $" {Words.OnTheSearched}" : "";
        if (prospect.Probability is double probability)
        {
            string outcome = prospect.IsMet ? "meets the target" : "is not shown to reach the confidence";
            return $"which has a probability of about {UncertaintyText.AtLeast(probability)} and {outcome}{among}";
        }

        return prospect is { IsMetAsMeasured: true, IsMet: false }
            ? "which holds as measured, but was not tried with the errors; ask for this hole alone to have it tried"
            : $"which {(prospect.IsMet ? "meets" : "misses")} the target{among}";
    }
}
