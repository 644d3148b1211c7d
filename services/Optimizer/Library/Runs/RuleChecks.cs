using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Layout = FixtureMesh.Mechanics.Scoring.Layout;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Refuses shop rules that contradict each other or the number of fasteners, and names them.</summary>
internal static class RuleChecks
{
    public static ShopRules ToRules(RunSpec spec, Joint joint, JointShape shape)
    {
        Layout required = ToLayout(spec.Required, joint, "spec.required"), forbidden = ToLayout(spec.Forbidden, joint, "spec.forbidden");
        Refusal.Unless(spec.MinSpacing is >= 0 and < 1e12, "spec.min_spacing", "must be a distance in mm");
        foreach (int hole in required.Holes)
        {
            if (forbidden.Contains(hole))
                throw Refusal.Invalid("spec.forbidden", $"hole {joint.Holes[hole].Id} is both required and forbidden");
            if (spec.MinSpacing > 0 && required.Holes.FirstOrDefault(other => other > hole && shape.AreTooClose(hole, other, spec.MinSpacing), -1) is int near and >= 0)
                throw Refusal.Invalid("spec.min_spacing", $"the required holes {joint.Holes[hole].Id} and {joint.Holes[near].Id} are only {shape.HoleDistance(hole, near):G4} mm apart");
        }

        var rules = new ShopRules(shape, required, forbidden, spec.MinSpacing);
        if (spec.MinFasteners)
            return rules;
        int allowed = shape.Holes.Length - forbidden.Count;
        Refusal.Unless(
            spec.Fasteners <= shape.Holes.Length,
            "spec.fasteners",
            $"{spec.Fasteners} fasteners do not fit in the joint's {shape.Holes.Length} holes");
        Refusal.Unless(
            spec.Fasteners >= required.Count, "spec.required", $"{required.Count} holes are required, but only {spec.Fasteners} fasteners are to be placed");
        Refusal.Unless(spec.Fasteners <= allowed, "spec.forbidden", $"{spec.Fasteners} fasteners do not fit in the {allowed} holes that are not forbidden");
        return rules;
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
    public static int? ToSteps(RunSpec spec, JointShape shape)
    {
        const string Field = "spec.steps";
        Refusal.Unless(
            spec.Steps == 0 || shape.IsElastic, Field, "needs elastic fasteners: give the joint a stiffness");
        int least = Math.Max(spec.Fasteners, spec.Required.Count);
        if (shape.IsElastic)
            Refusal.Unless(Math.Max(spec.Steps, least) <= Limits.Steps, Field, $"may be up to {Limits.Steps:N0}");
        Refusal.Unless(
            spec.Steps == 0 || spec.Steps >= Math.Max(least, 1),
            Field,
            $"{spec.Steps} steps cannot tighten {least} fasteners");
        return spec.Steps > 0 ? spec.Steps : null;
    }

    /// <param name="areSteps">Whether a hole may recur, if the fasteners are elastic.</param>
    public static Layout ToLayout(IEnumerable<string> holeIds, Joint joint, string field, bool areSteps = false)
    {
        try
        {
            int[] holes = new HoleIndex(joint).Find(holeIds, areSteps && joint.IsElastic());
            return joint.IsElastic() ? Layout.InOrder(holes) : new Layout(holes);
        }
        catch (FormatException failure)
        {
            throw Refusal.Invalid(field, failure.Message);
        }
    }
}
