using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Wire;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods;
using FixtureMesh.V1;
using Layout = FixtureMesh.Mechanics.Scoring.Layout;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Checks what callers ask for, and turns it into a search.</summary>
internal static partial class RunSpecs
{
    private const double MostSeconds = 30 * 24 * 3600;

    public static string CheckId(string runId) =>
        IdPattern().IsMatch(runId) ? runId : throw Refusal.Invalid("run_id", "must be 1 to 128 letters, digits, '.', '_' or '-', and not only dots");

    /// <summary>Fills in the defaults, so that the record is complete and equal requests compare equal.</summary>
    public static RunSpec Complete(RunSpec? given)
    {
        RunSpec spec = given?.Clone() ?? throw Refusal.Invalid("spec", "is required");
        Refusal.Hash(spec.ModelId, "spec.model_id");
        spec.Method = spec.Method.Length > 0 ? spec.Method : SearchMethods.Default;
        spec.Criterion = spec.Criterion.ToCriterion("spec.criterion").ToWire();
        spec.Seed = spec.HasSeed ? spec.Seed : 1;
        Refusal.Unless(SearchMethods.ByName.ContainsKey(spec.Method), "spec.method", $"must be one of {string.Join(", ", SearchMethods.ByName.Keys)}");
        Refusal.Unless(spec.TimeLimitSeconds is >= 0 and <= MostSeconds, "spec.time_limit_seconds", "must be from 0 seconds to 30 days");
        Refusal.Unless(spec.Range >= 0, "spec.range", "must be a distance in mm");
        Refusal.Unless(Enum.IsDefined(spec.Growth), "spec.growth", "is not a known growth law");
        Refusal.Unless(spec.Range == 0 || spec.Method == "local-variations", "spec.range", "applies only to the method local-variations");
        Refusal.Unless(spec.Growth == Growth.Unspecified || spec.Method == "relaxation", "spec.growth", "applies only to the method relaxation");
        return spec;
    }

    public static SearchRequest ToRequest(RunSpec spec, Joint joint)
    {
        Refusal.Unless(spec.Fasteners >= 1, "spec.fasteners", "must be at least 1");
        Refusal.Unless(spec.Fasteners <= joint.Holes.Count, "spec.fasteners", $"{spec.Fasteners} fasteners do not fit in the joint's {joint.Holes.Count} holes");
        Refusal.Unless(
            spec.MaxSolves == 0 || spec.MaxSolves >= joint.Samples.Count, "spec.max_solves", $"must be at least {joint.Samples.Count}, to score one layout on every gap sample");
        Layout start = ToLayout(spec.Start, joint, "spec.start");
        Refusal.Unless(start.Count == 0 || start.Count == spec.Fasteners, "spec.start", $"names {start.Count} holes for {spec.Fasteners} fasteners");
        var request = new SearchRequest(joint.ToShape(), spec.Fasteners, spec.Criterion.ToCriterion("spec.criterion"))
        {
            Seed = spec.Seed,
            Start = start.Count > 0 ? start : null,
            MaxSolves = spec.MaxSolves > 0 ? spec.MaxSolves : null,
            TimeLimit = spec.TimeLimitSeconds > 0 ? TimeSpan.FromSeconds(spec.TimeLimitSeconds) : null,
            Range = spec.Range > 0 ? spec.Range : double.PositiveInfinity,
            Growth = spec.Growth == Growth.Geometric ? GrowthLaw.Geometric : GrowthLaw.Quadratic,
        };
        return SearchMethods.ByName[spec.Method].Objection?.Invoke(request) is string objection ? throw Refusal.Invalid("spec.method", objection) : request;
    }

    private static Layout ToLayout(IEnumerable<string> holeIds, Joint joint, string field)
    {
        try
        {
            return new Layout(new HoleIndex(joint).Find(holeIds));
        }
        catch (FormatException failure)
        {
            throw Refusal.Invalid(field, failure.Message);
        }
    }

    [GeneratedRegex(@"^(?!\.+\z)[A-Za-z0-9._-]{1,128}\z")]
    private static partial Regex IdPattern();
}
