using FixtureMesh.Domain;

namespace FixtureMesh.Wording;

/// <summary>A target, and what a layout reaches against it.</summary>
public static class MeasureText
{
    public static string Of(Target target)
    {
        Criterion criterion = target.Criterion;
        string gap = criterion.Objective.CountsDefects && target.DefectProbability > 0
            ? $"at most {Words.Percent(target.DefectProbability)} of the {Words.Pairs} over {criterion.Tolerance} mm"
            : $"{criterion.Objective.Gap.Largest.Noun()} at most {criterion.Tolerance} mm";
        return gap + Tooling(criterion) + ShimText.Clause(criterion)
            + string.Concat(criterion.Limits.All.Select(limit => $"; {Of(limit)}"))
            + UncertaintyText.Clause(target.Assurance);
    }

    /// <summary>The drill that a target's gap is taken under, if it is.</summary>
    private static string Tooling(Criterion criterion) =>
        criterion is { ReportsAnotherGap: false, LoadCase: Drill drill } ? $", under {Of(drill)}" : "";

    public static string Of(Drill drill)
    {
        string thrust =
            drill.Thrust > 0 ? $"a thrust of {drill.Thrust:G6} N or a hole's own" : "each hole's own thrust";
        return drill.Foot > 0 ? $"{thrust}, with a pressure foot of {drill.Foot:G6} N" : thrust;
    }

    /// <summary>A clause that names the rules about holes, if there are any.</summary>
    public static string Keeping(ShopRule rules)
    {
        string[] nouns = [.. Enum.GetValues<ShopRule>().Where(rule => (rules & rule) != 0).Select(rule => rule.Noun())];
        return nouns.Length > 0 ? $"; shop rules: {string.Join(" and ", nouns)}" : "";
    }

    /// <summary>The objective's measure, its margin, how many aircraft fail, and each limited load.</summary>
    public static string Reached(in Measures measures, Criterion criterion, bool hasMargin)
    {
        (GapKind kind, var gauge) = (criterion.Objective.Gap, new Gauge(criterion.Tolerance));
        string margin = hasMargin ? $", {gauge.Margin(measures[kind.Largest], kind.IsClosedIn(measures))}" : "";
        string over = measures[kind.FailureRate] is > 0 and < 1 and double share
            ? $" (the gap is too wide on {Words.RoughPercent(share)} of the aircraft)"
            : "";
        return Objective(measures, criterion) + margin + over + Loads(measures, criterion);
    }

    /// <summary>The measure that the objective counts, with its name.</summary>
    public static string Objective(in Measures measures, Criterion criterion)
    {
        GapKind kind = criterion.Objective.Gap;
        string size = new Gauge(criterion.Tolerance).Judged(measures[kind.Largest], kind.IsClosedIn(measures));
        string gap = $"{kind.Largest.Noun()} {size}";
        if (measures.Has(Measure.ShimShare) && !criterion.Objective.CountsDefects)
            return $"with shims at {Words.RoughPercent(measures[Measure.ShimShare], 3)} of the {Words.Pairs}, {gap}";
        return criterion.Objective.CountsDefects
            ? $"{Words.Percent(measures.DefectProbability)} of the {Words.Pairs} over the tolerance, {gap}"
            : gap;
    }

    /// <summary>A clause for each load that has a limit.</summary>
    public static string Loads(Measures measures, Criterion criterion) => string.Concat(
        criterion.Limits.All.Select(limit => $", {limit.Measure.Noun()} {Load(limit, limit.LoadIn(measures))}"));

    /// <summary>As in "contact force at most 900 N".</summary>
    public static string Of(LoadLimit limit) => $"{limit.Measure.Noun()} at most {MostOf(limit)}";

    public static string MostOf(LoadLimit limit) => limit switch
    {
        StrainLimit { Own.Count: > 0 } strain => StrainText.Limits(strain),
        WorstOfLimits => "its own limit",
        _ => $"{limit.Most} {limit.Measure.Unit()}",
    };

    /// <summary>It has enough digits to show on which side of its limit the load is.</summary>
    public static string Load(LoadLimit limit, double load)
    {
        int decimals = limit.Measure.Quantity is Quantity.Force or Quantity.Strain ? 1 : 3;
        while (decimals < 7 && limit.Allows(Math.Round(load, decimals)) != limit.Allows(load))
            decimals++;
        return $"{load.ToString($"F{decimals}")} {limit.Measure.Unit()}";
    }

    /// <summary>What stands in a history in place of a value.</summary>
    public static string Of(Violation violation) =>
        $"over the {violation.Limit.Measure.Kind()} limit: {Load(violation.Limit, violation.Load)}";
}
