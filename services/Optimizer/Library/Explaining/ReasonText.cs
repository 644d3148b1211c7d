using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>A hole's reason in sentences.</summary>
internal static class ReasonText
{
    /// <summary>A smaller change in a gap or a share is rounding.</summary>
    private const double Noise = 1e-7;

    public static string Of(FastenerReason fastener, Run run)
    {
        string required = fastener.Required ? "The request requires it. " : "";
        string where = fastener.Opens is { Gap: > Noise } opens ? $" The gap is widest at {Words.Where(opens)}." : "";
        return $"{required}Without it: {Effect(fastener.Without, run)}, {Target(fastener.MeetsTargetWithout, run)}."
            + $"{where} {BestOther(fastener, run)}";
    }

    public static string Of(FreeHoleReason free, Run run) => free.ForbiddenBy switch
    {
        ShopRule.Forbidden => "The request forbids this hole.",
        ShopRule.MinSpacing =>
            $"The least spacing of {run.Spec.MinSpacing} mm forbids it: the fastener in {free.TooCloseTo} is nearer.",
        ShopRule.MaxContactForce =>
            $"The limit on contact force of {run.Spec.Criterion.MaxContactForce} N forbids it: one more fastener here "
                + $"would bring that force to {free.With.HardestPress():F1} N.",
        _ => $"With one more fastener here: {Effect(free.With, run)}, {Target(free.MeetsTargetWith, run)}.",
    };

    private static string BestOther(FastenerReason fastener, Run run)
    {
        string among = fastener.OtherHolesTried < fastener.OtherHoles
            ? $", of the nearest {fastener.OtherHolesTried:N0} among {fastener.OtherHoles:N0},"
            : "";
        if (fastener.WithBestOther is { } moved)
            return $"The best other hole{among} is {fastener.BestOther}: {Effect(moved, run)}.";
        return fastener.OtherHoles == 0
            ? "No other hole is free and allowed."
            : $"Every other hole{among} breaks the limit on contact force.";
    }

    private static string Effect(Measures changed, Run run)
    {
        Criterion criterion = run.Spec.Criterion;
        double rise = changed.Under(criterion) - run.Measures.Under(criterion);
        string size = Math.Abs(rise) switch
        {
            var share when criterion.Terms().CountsDefects => $"{100 * share:G3} percentage points",
            < 5e-5 => "under 0.0001 mm",
            var gap => $"{gap:F4} mm",
        };
        string change = Math.Abs(rise) < Noise ? "no change" : $"{size} {(rise > 0 ? "worse" : "better")}";
        return $"{Words.Judged(changed, criterion)} ({change}){Words.Press(changed, criterion)}";
    }

    private static string Target(bool isMet, Run run) =>
        $"which {(isMet ? "meets" : "misses")} the target{(run.Spec.HoldOut > 0 ? " on the searched samples" : "")}";
}
