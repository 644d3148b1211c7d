using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Layout = FixtureMesh.Domain.Layout;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Refuses a number of fasteners or steps that the rules leave no room for.</summary>
internal static class RuleChecks
{
    public static void RequireCount(RunSpec spec, ShopRules rules, int holes)
    {
        if (spec.MinFasteners)
            return;
        (int fasteners, int required) = (spec.Fasteners, rules.Required.Count);
        int allowed = holes - rules.Forbidden.Count;
        Refusal.Unless(
            fasteners <= holes, "spec.fasteners", $"{fasteners} fasteners do not fit in the joint's {holes} holes");
        Refusal.Unless(
            fasteners >= required,
            "spec.required",
            $"{required} holes are required, but only {fasteners} fasteners are to be placed");
        Refusal.Unless(
            fasteners <= allowed,
            "spec.forbidden",
            $"{fasteners} fasteners do not fit in the {allowed} holes that are not forbidden");
    }

    /// <summary>Refuses a start layout that breaks a hole rule, and names the holes.</summary>
    public static void RequireKeptBy(Layout start, ShopRules rules, Joint joint)
    {
        if (start.Count == 0 || rules.Allows(start))
            return;
        IEnumerable<string> breaches =
            from rule in rules.All
            let holes = rule.HolesAtFaultIn(start)
            where holes.Length > 0
            select BreachText.Of(new Domain.Breach(rule, holes), joint);
        throw Refusal.Invalid("spec.start", $"in the start layout, {string.Join("; ", breaches)}");
    }

    /// <summary>Refuses a number of fasteners for which no layout that keeps the spacing is known.</summary>
    public static void RequireRoom(SearchRequest request)
    {
        ShopRules rules = request.Rules;
        if (request.SeeksFewest || request.Fasteners <= rules.MostFasteners)
            return;
        string given = rules.Required.Count + rules.Forbidden.Count > 0
            ? ", with the required and forbidden holes"
            : "";
        throw Refusal.Invalid(
            "spec.min_spacing",
            $"no way was found to keep {request.Fasteners} fasteners {rules.MinSpacing} mm apart{given}; "
            + $"{rules.MostFasteners} fit");
    }

    /// <summary>The most steps that a request allows, or null for one for each fastener.</summary>
    public static int? ToSteps(RunSpec spec, JointShape shape, ShopRules rules)
    {
        const string Field = "spec.steps";
        Refusal.Unless(
            spec.Steps == 0 || shape.Fasteners.HasOrder, Field, "needs elastic fasteners: give the joint a stiffness");
        int least = Math.Max(spec.Fasteners, spec.Required.Count) + rules.InPlace.Repeats;
        if (shape.Fasteners.HasOrder)
            Refusal.Unless(Math.Max(spec.Steps, least) <= Limits.Steps, Field, $"may be up to {Limits.Steps:N0}");
        Refusal.Unless(
            spec.Steps == 0 || spec.Steps >= Math.Max(least, 1),
            Field,
            $"{spec.Steps} steps cannot tighten {least} fasteners");
        return spec.Steps > 0 ? spec.Steps : null;
    }
}
