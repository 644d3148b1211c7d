using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Optimizer.DrillPlans;
using FixtureMesh.Optimizer.Shims;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Layout = FixtureMesh.Domain.Layout;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Checks what callers ask for, and turns it into a search.</summary>
internal static partial class RunSpecs
{
    private const double MostSeconds = 30 * 24 * 3600;

    public static bool IsId(string runId) => IdPattern().IsMatch(runId);

    public static string CheckId(string runId) =>
        IsId(runId) ? runId
            : throw Refusal.Invalid("run_id", "must be 1 to 128 letters, digits, '.', '_' or '-', and not only dots");

    /// <summary>Fills in the defaults, so that the record is complete and equal requests compare equal.</summary>
    public static RunSpec Complete(RunSpec? given)
    {
        RunSpec spec = given?.Clone() ?? throw Refusal.Invalid("spec", "is required");
        PlanSpecs.Complete(spec);
        ShimSpecs.Complete(spec);
        spec.Method = spec.Method.Length > 0 ? spec.Method : SearchMethods.Default;
        spec.Criterion = spec.Criterion.ToCriterion("spec.criterion").ToWire();
        spec.Seed = spec.HasSeed ? spec.Seed : 1;
        if (spec.DrillPlan is null && !SearchMethods.ByName.ContainsKey(spec.Method))
        {
            string[] known = [.. SearchMethods.ByName.Keys];
            throw Refusal.Invalid(
                "spec.method", $"must be one of {string.Join(", ", known)}{Spelling.Suggestion(spec.Method, known)}");
        }

        Refusal.Unless(Enum.IsDefined(spec.Growth), "spec.growth", "is not a known growth law");
        Refusal.Unless(spec.Range == 0 || spec.Method == "local-variations", "spec.range", "applies only to the method local-variations");
        Refusal.Unless(spec.Growth == Growth.Unspecified || spec.Method == "relaxation", "spec.growth", "applies only to the method relaxation");
        foreach ((string key, string value) in spec.Labels)
        {
            if (Labels.ProblemOf(key, value) is string problem)
                throw Refusal.Invalid("spec.labels", problem);
        }

        return RequireWellFormed(spec);
    }

    /// <summary>Fills in what a request leaves to its joint.</summary>
    public static void CompleteFrom(this RunSpec spec, Joint joint)
    {
        spec.CompleteUncertainty(joint, "spec.");
        spec.Required.AddRange([.. spec.StepsInPlace(joint.MeasuredWith).Except(spec.Required)]);
        spec.ForbidTheRest(joint, "spec.");
        spec.Criterion.TakePartLimits(joint);
        spec.KeepApprovedSteps(joint);
        PlanSpecs.CompleteFrom(spec.DrillPlan, joint);
    }

    /// <summary>The checks that hold for every version's requests. They know nothing of today's methods.</summary>
    public static RunSpec RequireWellFormed(RunSpec? spec)
    {
        Refusal.Unless(spec?.Criterion is not null, "spec", "is required");
        bool isFilledIn = spec.Criterion.Equals(spec.Criterion.ToCriterion("spec.criterion").ToWire());
        Refusal.Unless(isFilledIn, "spec.criterion", "lacks its defaults");
        Refusal.Hash(spec.ModelId, "spec.model_id");
        Refusal.Unless(
            spec.TimeLimitSeconds is >= 0 and <= MostSeconds,
            "spec.time_limit_seconds",
            "must be from 0 seconds to 30 days");
        Refusal.Unless(spec.Range >= 0, "spec.range", "must be a distance in mm");
        bool hasCount = spec.MinFasteners ? spec.Fasteners == 0 : spec.Fasteners >= 1;
        if (spec.DrillPlan is not null)
            PlanSpecs.RequireWellFormed(spec);
        else
            Refusal.Unless(hasCount, "spec.fasteners", "must be at least 1, or be left out in a search for the fewest");
        spec.RequireDefectProbability("spec.");
        return spec;
    }

    public static SearchRequest ToRequest(RunSpec spec, Joint joint)
    {
        JointShape shape = joint.ToShape();
        int searched = shape.Samples - spec.HoldOut;
        Refusal.Unless(
            spec.HoldOut >= 0 && searched > 0,
            "spec.hold_out",
            $"must leave the search at least one of the {shape.Samples} aircraft");
        Refusal.Unless(
            spec.MaxSolves == 0 || spec.MaxSolves >= searched,
            "spec.max_solves",
            $"must be at least {searched}, to score one layout on every aircraft");
        var request = SearchRequest.For(shape, spec.Fasteners, spec.ToTarget(joint, shape, "spec."));
        ShopRules rules = request.Rules;
        RuleChecks.RequireCount(spec, rules, shape.Holes.Length);
        Layout start = joint.ToSteps(spec.Start, "spec.start");
        Refusal.Unless(
            start.Count == 0 || spec.MinFasteners || start.Count == spec.Fasteners, "spec.start", $"names {start.Count} holes for {spec.Fasteners} fasteners");
        RuleChecks.RequireKeptBy(start, rules, joint);
        int? steps = RuleChecks.ToSteps(spec, shape, rules);
        Refusal.Unless(
            start.Steps.Count <= (steps ?? start.Count + rules.InPlace.Repeats),
            "spec.start",
            $"has {start.Steps.Count} steps, more than are allowed");
        return request with
        {
            MostSteps = steps,
            SeeksFewest = spec.MinFasteners,
            Samples = [.. Enumerable.Range(0, searched)],
            Seed = spec.Seed,
            Start = start.Count > 0 ? start : null,
            MaxSolves = spec.MaxSolves > 0 ? spec.MaxSolves : null,
            TimeLimit = spec.TimeLimitSeconds > 0 ? TimeSpan.FromSeconds(spec.TimeLimitSeconds) : null,
            Reach = spec.Range > 0 ? spec.Range : double.PositiveInfinity,
            Growth = spec.Growth == Growth.Geometric ? GrowthLaw.Geometric : GrowthLaw.Quadratic,
        };
    }

    /// <summary>Refuses a request that today's methods cannot take.</summary>
    public static void RequireSearchable(RunSpec spec, Joint joint)
    {
        ShimSpecs.RequireWellFormed(spec);
        if (spec.DrillPlan is not null)
        {
            PlanSpecs.ToRequest(spec, joint);
            return;
        }

        SearchRequest request = ToRequest(spec, joint);
        RuleChecks.RequireRoom(request);
        SearchMethod method = SearchMethods.ByName[spec.Method];
        if (method.Lacks(MethodNeeds.Of(spec, joint)) is string lack)
            throw Refusal.Invalid("spec.method", $"'{spec.Method}' {lack}");
        if (method.Objection?.Invoke(request) is string objection)
            throw Refusal.Invalid("spec.method", objection);
    }

    [GeneratedRegex(@"^(?!\.+\z)[A-Za-z0-9._-]{1,128}\z")]
    private static partial Regex IdPattern();
}
