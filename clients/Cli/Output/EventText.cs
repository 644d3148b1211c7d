using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Output;

/// <summary>Events, for people.</summary>
internal static class EventText
{
    public static string Line(RunEvent happened, RunStarted request) =>
        $"{happened.Sequence,6}  {happened.Time?.ToDateTime():yyyy-MM-dd HH:mm:ss.fff}Z  " + happened.KindCase switch
        {
            RunEvent.KindOneofCase.Started =>
                $"{happened.Started.Caller} asked for {Wanted(happened.Started.Spec)} "
                    + $"on {happened.Started.JointName}, "
                    + $"by {happened.Started.Spec.Method} with seed {happened.Started.Spec.Seed}"
                    + string.Concat(Labels.Pairs(happened.Started.Spec.Labels).Select(label => $"; {label}")),
            RunEvent.KindOneofCase.Claimed => $"{happened.Claimed.Owner} {(happened.Progress?.Iterations > 0 ? "resumed" : "began")} the search",
            RunEvent.KindOneofCase.Iteration =>
                $"iteration {happened.Progress.Iterations} ({StepOf(happened)}): "
                    + $"{Decision(happened.Iteration, request)}; "
                    + $"best gap {happened.Progress.Best?.Measures.JudgedGap():F4} mm"
                    + (happened.Plan is { } plan ? $"; plan: {PlanOutput.Text(plan)}" : ""),
            RunEvent.KindOneofCase.PlanTried =>
                $"iteration {happened.Progress.Iterations} ({happened.PlanTried.Phase}): "
                    + DrillPlanOutput.Line(happened.PlanTried, request),
            _ => ($"ended ({Names.Of(happened.Finished.StopReason)}"
                + (happened.Finished.CancelledBy is [_, ..] caller ? $" by {caller}) " : ") ")
                + $"with {ResultOf(happened, request)} {happened.Finished.Error}").TrimEnd(),
        };

    /// <summary>What an iteration decided, and why that follows from its scores.</summary>
    public static string Decision(IterationDecided iteration, RunStarted request)
    {
        string waived = iteration.WaivedRules.Count > 0
            ? $"without {Proofs.Rules(iteration.WaivedRules, VerdictText.Option)}: "
            : "";
        return waived + UncertaintyText.Aircraft(iteration) + Choice(iteration, request)
            + (iteration.CutShort ? ", until the solve budget ran out" : "");
    }

    /// <summary>A value of a run's history, or the violation that stands in its place.</summary>
    public static string Value(double value, RunSpec spec)
    {
        if (Domain.Chance.At(value) is double shown && spec.Uncertainty is not null)
            return $"[{UncertaintyText.Shown(shown)}]";
        return new ViolationViews(spec).At(value) is { } violation ? $"[{violation.Text}]" : $"{value:G5}";
    }

    private static string Wanted(RunSpec spec) => spec switch
    {
        { DrillPlan.Check.Count: > 0 } => "the check of a drill plan",
        { DrillPlan: not null } => "a drill plan",
        { MinFasteners: true } => "the fewest fasteners",
        _ => Words.Count(spec.Fasteners, "fastener"),
    };

    private static string ResultOf(RunEvent last, RunStarted request) => last.Progress?.DrillPlan is { } plan
        ? $"the plan of iteration {plan.Iteration}"
        : Ids(request, last.Progress?.Best?.Steps());

    private static string StepOf(RunEvent happened) =>
        happened.Iteration.Step + (happened.Progress.Leg > 0 ? $", leg {happened.Progress.Leg}" : "");

    private static string Choice(IterationDecided iteration, RunStarted request)
    {
        string tried = Words.Count(iteration.Range?.Count ?? iteration.Candidates.Count, "candidate");
        string merit = iteration.Guided ? "guide" : "value";
        string threshold = Value(iteration.Threshold, request.Spec);
        if (!iteration.HasChosen)
            return $"no change, as none of {tried} came below {threshold}";
        Candidate chosen = iteration.Candidates[iteration.Chosen];
        string score = $"{merit} {Value(iteration.Guided ? chosen.Guide : chosen.Value, request.Spec)}";
        if (chosen.Move.Remove.Count + chosen.Move.Add.Count + chosen.Move.Steps.Count == 0)
            return $"scored {Ids(request, iteration.Base.Holes)} at {score}";
        string rank = iteration.Rule == Rule.First ? "first" : chosen.Handicap != 0 ? "best after handicaps" : "best";
        string below = iteration.HasThreshold ? $" below {threshold}" : "";
        return $"{Change(chosen.Move, request)} at {score}, the {rank} of {tried}{below}";
    }

    private static string Change(Move move, RunStarted request) =>
        move.Shares.Count > 0 ? $"changed the force at {Ids(request, move.Remove.Union(move.Add))}"
        : move.Steps.Count > 0 ? $"changed the steps to {Ids(request, move.Steps)}"
        : move.Remove.Count == 0 ? $"fastened {Ids(request, move.Add)}"
        : move.Add.Count == 0 ? $"freed {Ids(request, move.Remove)}"
        : $"moved {Ids(request, move.Remove)} to {Ids(request, move.Add)}";

    private static string Ids(RunStarted request, IEnumerable<int>? holes) => string.Join(",", request.HoleIdsOf(holes));
}
