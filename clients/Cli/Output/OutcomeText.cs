using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>Says why a run's target is not met, and claims no more than the run has shown.</summary>
internal static class OutcomeText
{
    public static string Options(IEnumerable<ShopRule> rules) =>
        string.Join(" and ", rules.Select(rule => "--" + Names.Of(rule)));

    /// <summary>Null if the target is met.</summary>
    public static string? Of(Run run)
    {
        string layout = run.Spec.MinFasteners
            ? "layout"
            : $"layout of {ResultText.Count(run.Spec.Fasteners, "fastener")}";
        string kept = HasRules(run.Spec) ? " that keeps the rules" : "";
        string without = run.Obstacles.Count > 0 ? $"; without {Options(run.Obstacles)}, one does" : "";
        return run.Outcome switch
        {
            Outcome.Impossible when run.NeedsShim =>
                "proved: no layout of any count meets the target, so the gap needs a shim where it stays open",
            Outcome.Impossible or Outcome.Blocked => $"proved: no {layout}{kept} meets the target{without}",
            Outcome.NotFound =>
                $"no {layout}{kept} was found to meet the target{Until(run)}, but one may exist{without}",
            _ => null,
        };
    }

    private static bool HasRules(RunSpec spec) =>
        spec.Required.Count + spec.Forbidden.Count > 0 || spec.MinSpacing > 0 || spec.Criterion.MaxContactForce > 0;

    private static string Until(Run run) => run.StopReason switch
    {
        StopReason.SolveBudget => " within --max-solves",
        StopReason.TimeLimit => " within --time-limit",
        StopReason.Cancelled => " before the run was cancelled",
        _ => "",
    };
}
