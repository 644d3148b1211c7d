using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Wire;

/// <summary>Converts and checks a target. A run and a given layout state theirs in the same fields.</summary>
public static class WireTargets
{
    private static readonly OrderedDictionary<V1.ShopRule, ShopRule> Rules = new(
        from rule in Enum.GetValues<ShopRule>()
        where rule != ShopRule.None
        select KeyValuePair.Create(Enum.Parse<V1.ShopRule>($"{rule}"), rule));

    public static IEnumerable<V1.ShopRule> ToWire(this ShopRule rules) =>
        Rules.Where(rule => rules.HasFlag(rule.Value)).Select(rule => rule.Key);

    public static ShopRule ToRules(this IEnumerable<V1.ShopRule> rules) =>
        rules.Aggregate(ShopRule.None, (all, rule) => all | Rules.GetValueOrDefault(rule));

    /// <summary>A run's target without its hole rules, which need the joint.</summary>
    public static Target ToUncheckedTarget(this V1.RunSpec spec) => new(spec.Criterion.ToUncheckedCriterion())
    {
        DefectProbability = spec.TargetDefectProbability,
        Assurance = spec.ToUncheckedAssurance(),
    };

    /// <summary>The rules about holes that a run has.</summary>
    public static ShopRule HoleRules(this V1.RunSpec spec) =>
        (spec.Required.Count > 0 ? ShopRule.Required : ShopRule.None)
        | (spec.Forbidden.Count > 0 ? ShopRule.Forbidden : ShopRule.None)
        | (spec.MinSpacing > 0 ? ShopRule.MinSpacing : ShopRule.None);

    /// <param name="prefix">What goes before a field's name in a refusal.</param>
    public static Target ToTarget(this V1.RunSpec spec, V1.Joint joint, JointShape shape, string prefix)
    {
        HoleRule[] rules = [.. HoleRulesOf(spec, joint, shape, prefix)];
        Criterion criterion = spec.Criterion.ToCriterion(prefix + "criterion", joint);
        spec.RequireDefectProbability(prefix);
        return new Target(criterion)
        {
            DefectProbability = spec.TargetDefectProbability,
            HoleRules = rules,
            Assurance = spec.ToAssurance(joint, prefix),
            DrilledHoles =
                criterion.Objective.Gap == Drill.UnderTheDrill ? DrilledHolesOf(joint, spec.Criterion) : null,
        };
    }

    public static Target ToTarget(this V1.JudgeLayoutRequest request, V1.Joint joint, JointShape shape)
    {
        var spec = new V1.RunSpec
        {
            Criterion = request.Criterion?.Clone() ?? new(),
            TargetDefectProbability = request.TargetDefectProbability,
            Required = { request.Required },
            Forbidden = { request.Forbidden },
            Allowed = { request.Allowed },
            MinSpacing = request.MinSpacing,
            Uncertainty = request.Uncertainty,
        };
        if (request.HasConfidence)
            spec.Confidence = request.Confidence;
        spec.CompleteUncertainty(joint, prefix: "");
        spec.ForbidTheRest(joint, prefix: "");
        spec.Criterion.TakePartLimits(joint);
        return spec.ToTarget(joint, shape, prefix: "");
    }

    /// <summary>The request to judge a layout by the target of a spec.</summary>
    public static V1.JudgeLayoutRequest ToJudgeRequest(this V1.RunSpec spec, IEnumerable<string> layout)
    {
        var request = new V1.JudgeLayoutRequest
        {
            ModelId = spec.ModelId,
            Layout = { layout },
            Criterion = spec.Criterion,
            TargetDefectProbability = spec.TargetDefectProbability,
            Required = { spec.Required },
            Forbidden = { spec.Forbidden },
            Allowed = { spec.Allowed },
            MinSpacing = spec.MinSpacing,
            Uncertainty = spec.Uncertainty,
        };
        if (spec.HasConfidence)
            request.Confidence = spec.Confidence;
        if (spec.HasSeed)
            request.Seed = spec.Seed;
        return request;
    }

    /// <summary>Forbids every hole that a list of allowed ones leaves out, unless it is required or in place.</summary>
    public static void ForbidTheRest(this V1.RunSpec spec, V1.Joint joint, string prefix)
    {
        if (joint.ToLayout(spec.Allowed, prefix + "allowed").Count == 0)
            return;
        if (spec.Allowed.Intersect(spec.Forbidden).FirstOrDefault() is string both)
            throw Refusal.Invalid(prefix + "allowed", $"hole {both} is both allowed and forbidden");
        IList<string> inPlace = V1.RunLookups.StepsInPlace(spec, joint.MeasuredWith);
        string[] named = [.. spec.Allowed, .. spec.Required, .. spec.Forbidden, .. inPlace];
        spec.Forbidden.AddRange(joint.Holes.Select(hole => hole.Id).Except(named));
    }

    public static void RequireDefectProbability(this V1.RunSpec spec, string prefix)
    {
        bool countsDefects = spec.Criterion.ToUncheckedCriterion().Objective.CountsDefects;
        string field = prefix + "target_defect_probability";
        Refusal.Unless(spec.TargetDefectProbability is >= 0 and < 1, field, "must be from 0 to below 1");
        Refusal.Unless(
            spec.TargetDefectProbability == 0 || countsDefects, field, "needs the objective defect-probability");
    }

    private static int[] DrilledHolesOf(V1.Joint joint, V1.Criterion criterion) =>
    [
        .. from hole in joint.Holes.Index()
           where V1.JointLookups.ThrustAt(criterion, hole.Item) > 0
           select hole.Index,
    ];

    /// <summary>Refuses rules that contradict each other, and names them.</summary>
    private static IEnumerable<HoleRule> HoleRulesOf(V1.RunSpec spec, V1.Joint joint, JointShape shape, string prefix)
    {
        var required = new RequiredHoles(joint.ToLayout(spec.Required, prefix + "required"));
        var forbidden = new ForbiddenHoles(joint.ToLayout(spec.Forbidden, prefix + "forbidden"));
        var spacing = new MinSpacing(spec.MinSpacing, shape.HoleDistance);
        Refusal.Unless(spec.MinSpacing is >= 0 and < 1e12, prefix + "min_spacing", "must be a distance in mm");
        if (forbidden.HolesAtFaultIn(required.Holes) is [int both, ..])
            throw Refusal.Invalid(prefix + "forbidden", $"hole {joint.Holes[both].Id} is both required and forbidden");
        if (spec.MinSpacing > 0 && spacing.HolesAtFaultIn(required.Holes) is [int one, int other])
        {
            throw Refusal.Invalid(
                prefix + "min_spacing",
                $"the required holes {joint.Holes[one].Id} and {joint.Holes[other].Id} are only "
                + $"{shape.HoleDistance(one, other):G4} mm apart");
        }

        if (V1.RunLookups.StepsInPlace(spec, joint.MeasuredWith) is { Count: > 0 } inPlace)
            yield return new FastenersInPlace(joint.ToSteps(inPlace, prefix + "after"));
        if (required.Holes.Count > 0)
            yield return required;
        if (forbidden.Holes.Count > 0)
            yield return forbidden;
        if (spacing.Spacing > 0)
            yield return spacing;
    }
}
