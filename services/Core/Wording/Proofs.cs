using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>Says what a run has proved, and claims no more than it has shown.</summary>
public static class Proofs
{
    /// <summary>Names a field of the request, such as min-spacing, for a reader who has no command line.</summary>
    public static string InWords(string field) => field switch
    {
        "max-solves" => "the budget of solves",
        "time-limit" => "the time limit",
        "allowed" => "the list of allowed holes",
        _ => Enum.Parse<Domain.ShopRule>(field.Replace("-", ""), ignoreCase: true).Noun(),
    };

    public static string Rules(IEnumerable<ShopRule> rules, Func<string, string> name) =>
        string.Join(" and ", rules.ToRules().ToWire().Select(rule => name(Names.Of(rule))));

    public static string Of(Run run, Func<string, string> name)
    {
        string claim = Claim(run, name);
        bool restsOnContacts = run.Gaps?.MeasuredWith.Count > 0 && claim.StartsWith("proved", StringComparison.Ordinal);
        return restsOnContacts ? $"{claim}; that rests on the cautious assumption about the contacts" : claim;
    }

    private static string Claim(Run run, Func<string, string> name) => WhyNotMet(run, name) ?? run switch
    {
        { ProvenOptimal: true, Spec.MinFasteners: true } => "proved: fewer fasteners cannot meet the target",
        { ProvenOptimal: true } => $"proved: no {LayoutOf(run.Spec)} is better",
        { Spec.MinFasteners: true } => $"not proved: these are the fewest fasteners found{Until(run, name)}",
        _ => $"not proved: this is the best layout found{Until(run, name)}",
    };

    /// <summary>Null if the target is met.</summary>
    public static string? WhyNotMet(Run run, Func<string, string> name)
    {
        string AsGiven(string field) => name(field == "forbidden" && run.Spec.Allowed.Count > 0 ? "allowed" : field);
        string without = run.Obstacles.Count > 0 ? $"; without {Rules(run.Obstacles, AsGiven)}, one does" : "";
        return run.Outcome switch
        {
            Outcome.Impossible when run.NeedsShim =>
                "proved: no layout of any count meets the target, so the gap needs a shim where it stays open",
            Outcome.Impossible or Outcome.Blocked => $"proved: no {LayoutOf(run.Spec)} meets the target{without}",
            Outcome.NotFound =>
                $"no {LayoutOf(run.Spec)} was found to meet the target{Until(run, name)}, but one may exist{without}",
            _ => null,
        };
    }

    private static string LayoutOf(RunSpec spec)
    {
        bool hasRules = spec.HoleRules() != Domain.ShopRule.None || spec.ToUncheckedTarget().Constraints.Any();
        string layout = spec.MinFasteners ? "layout" : $"layout of {Words.Count(spec.Fasteners, "fastener")}";
        return hasRules ? $"{layout} that keeps the rules" : layout;
    }

    private static string Until(Run run, Func<string, string> name) => run.StopReason switch
    {
        StopReason.SolveBudget => $" within {name("max-solves")}",
        StopReason.TimeLimit => $" within {name("time-limit")}",
        StopReason.Cancelled => " before the run was cancelled",
        _ => "",
    };
}
