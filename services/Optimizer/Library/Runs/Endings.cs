using System.Text.Json;
using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;
using FixtureMesh.Wording;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>The last event of a run, for each way in which it can end.</summary>
internal static class Endings
{
    public static V1.RunEvent Cancelled(string caller) =>
        new() { Finished = new() { StopReason = V1.StopReason.Cancelled, CancelledBy = caller } };

    public static V1.RunEvent Failed(string error) =>
        new() { Finished = new() { StopReason = V1.StopReason.Failed, Error = error } };

    public static V1.RunEvent Finished(SearchResult result, V1.Findings findings, Target target)
    {
        V1.RunFinished finished = Claims(result.Conclusion.After(findings, target));
        finished.Findings = findings;
        finished.StopReason = result.StopReason.ToWire();
        return new V1.RunEvent { Finished = finished, Progress = result.Progress.ToWire() };
    }

    public static V1.StopReason ToWire(this StopReason reason) => reason switch
    {
        StopReason.SolveBudget => V1.StopReason.SolveBudget,
        StopReason.TimeLimit => V1.StopReason.TimeLimit,
        _ => V1.StopReason.Completed,
    };

    /// <summary>Even the best layout exceeds a limit, so the run has none to offer.</summary>
    public static V1.RunEvent OverALimit(LoadLimit limit, SearchResult result)
    {
        string claim = result.Evidence.RulesOutTheLimits()
            ? "cannot be met: no layout"
            : "was not met: no layout that was tried";
        string rule = JsonNamingPolicy.SnakeCaseLower.ConvertName($"{limit.Rule}");
        string least = MeasureText.Load(limit, limit.LoadIn(result.Progress.Best!.Measures));
        V1.RunFinished finished = Claims(result.Conclusion);
        finished.StopReason = V1.StopReason.Failed;
        finished.Error = $"the rule {rule} {claim} keeps the {limit.Measure.Noun()} within "
            + $"{MeasureText.MostOf(limit)}, and the least found is {least}";
        return new V1.RunEvent { Finished = finished, Progress = result.Progress.ToWire() };
    }

    /// <summary>A target that allows for error is met only if the test after the search says so.</summary>
    public static Conclusion After(this Conclusion searched, V1.Findings? findings, Target target) =>
        target.Assurance?.IsShownBy(findings?.Conformance.ToConformance()) == false ? searched.Unconfirmed() : searched;

    /// <summary>The fields that state a conclusion, and no others.</summary>
    public static V1.RunFinished Claims(Conclusion conclusion) => new()
    {
        ProvenOptimal = conclusion.IsProven,
        Obstacles = { conclusion.Obstacles.ToWire() },
        NeedsShim = conclusion.NeedsShim,
        FewestWithout = conclusion.FewestWithout is var (source, fasteners)
            ? new V1.FewestWithout { Source = ((ErrorSource?)source).ToWire(), Fasteners = fasteners }
            : null,
        Outcome = conclusion.Outcome switch
        {
            Outcome.Met => V1.Outcome.Met,
            Outcome.Blocked => V1.Outcome.Blocked,
            Outcome.Impossible => V1.Outcome.Impossible,
            _ => V1.Outcome.NotFound,
        },
    };
}
