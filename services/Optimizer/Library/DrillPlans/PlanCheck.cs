using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Search.DrillPlans;
using FixtureMesh.Wire;
using static FixtureMesh.V1.StopReason;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>
/// Checks the events of a plan's run. Each scored plan is taken step by step, through the rules and the solver, and the
/// run's plan must be the best of them. A draft claims nothing, and is not checked.
/// </summary>
internal sealed class PlanCheck(
    PlanRequest request, V1.Joint joint, IPlanSolver solver, V1.VerifyOptions options, CancellationToken cancellation)
    : IEventCheck
{
    private readonly PlanEventForms _forms = new(joint);
    private V1.Progress _progress = new();
    private V1.RunEvent? _ofResult, _ofMorePilots;

    private Target Target => request.Search.Target;

    public Task<long>? Next(V1.RunEvent happened)
    {
        V1.Progress before = _progress, after = happened.Progress ?? new();
        V1.PlanTried? tried = happened.PlanTried;
        bool isOfAPlan = happened is { Iteration: null, FormatVersion: >= 3 } && after is { Best: null, Curve.Count: 0 };
        Require(isOfAPlan && IsWellFormed(tried), happened, "it is not an event of a drill plan");
        Require(
            after.Iterations == before.Iterations + (tried is null ? 0 : 1) && after.Solves >= before.Solves
            && after.ElapsedSeconds is >= 0 and < 1e9,
            happened,
            "its totals do not follow from the event before it");
        Require((tried?.Scored?.Iteration ?? after.Iterations) == after.Iterations, happened, "its plan has another's number");
        ScoredPlan? scored = _forms.ToPlan(tried?.Scored);
        bool isBest = scored is not null && !tried!.TriesMorePilots && scored.IsBetterThan(_forms.ToPlan(before.DrillPlan), Target);
        Require(Equals(after.DrillPlan, isBest ? tried!.Scored : before.DrillPlan), happened, "its best plan is not the best so far");
        (_progress, _ofResult) = (after, isBest ? happened : _ofResult);
        if (tried?.TriesMorePilots == true && scored!.IsSound(Target) && !(MorePilots.Length is > 0 and int known && known <= PilotsAddedBy(happened).Length))
            _ofMorePilots = happened;
        return scored is null || options.ResultOnly ? null : SolveAsync(happened);
    }

    private int[] MorePilots => _ofMorePilots is null ? [] : PilotsAddedBy(_ofMorePilots);

    public Task<long>? SolveResult() => options.ResultOnly && _ofResult is not null ? SolveAsync(_ofResult) : null;

    public async Task CheckEndAsync(V1.RunEvent last)
    {
        V1.RunFinished finished = last.Finished;
        bool hasResult = finished.StopReason == Completed || (finished.StopReason == TimeLimit && request.Search.TimeLimit is not null);
        Require(hasResult || finished.StopReason is Cancelled or Failed, last, "its reason for stopping does not fit the request");
        var shown = new V1.RunFinished
        {
            StopReason = finished.StopReason,
            Error = finished.StopReason == Failed ? finished.Error : "",
            CancelledBy = finished.StopReason == Cancelled ? finished.CancelledBy : "",
        };
        if (hasResult)
        {
            Require(_progress.DrillPlan is not null && finished.Findings is not null, last, "it ends normally, but has no plan");
            var study = new PlanStudy(request, joint, _forms.ToPlan(_progress.DrillPlan)!, solver, cancellation);
            int[] morePilots = _progress.DrillPlan!.Undrilled.Count > 0 ? MorePilots : [];
            if (await study.ProblemOfAsync(finished.Findings!, morePilots) is string problem)
                throw new AuditFault(last.Sequence, problem);
            (shown.Findings, shown.Outcome) = (finished.Findings, study.OutcomeAfter(finished.Findings!));
        }

        Require(finished.Equals(shown), last, "it claims more than its plan shows");
    }

    private static void Require(bool holds, V1.RunEvent happened, string problem)
    {
        if (!holds)
            throw new AuditFault(happened.Sequence, problem);
    }

    private int[] PilotsAddedBy(V1.RunEvent happened) => [.. happened.PlanTried.Scored.Pilots.Except(request.Rules.Pilots.Holes)];

    private bool IsWellFormed(V1.PlanTried? tried)
    {
        if (tried?.Scored is not { } plan)
            return tried is null or { Stretch: not null, TriesMorePilots: false };
        bool mayAddPilots = request.SeeksFewestPilots || tried.TriesMorePilots;
        IReadOnlyList<int> given = request.Rules.Pilots.Holes;
        return plan.Steps.AreSteps(joint.Holes.Count)
            && plan.Pilots.All(hole => (uint)hole < joint.Holes.Count)
            && (mayAddPilots ? !given.Except(plan.Pilots).Any() : given.SequenceEqual(plan.Pilots))
            && request.Given?.SequenceEqual(plan.Steps.ToUncheckedSteps()) != false
            && plan.Draws is >= 0 and <= 1_000_000 && plan.Conforming >= 0 && plan.Conforming <= plan.Draws
            && (plan.Draws == 0 || Target.Assurance is not null);
    }

    private async Task<long> SolveAsync(V1.RunEvent happened)
    {
        V1.PlanStanding recorded = happened.PlanTried.Scored;
        PlanRules rules = request.Rules.WithPilots(recorded.Pilots);
        PlanStep[] steps = recorded.Steps.ToUncheckedSteps(), allowed = rules.AllowedPartOf(steps);
        int[] samples = [.. request.Search.Samples];
        var walk = new PlanWalk(allowed, await solver.WalkAsync(allowed, request.Criterion, samples, null, cancellation));
        ScoredPlan solved = ScoredPlan.Of(steps, rules, walk, request.Search) with
        {
            Trial = (recorded.Draws, await ConformingAsync(allowed, recorded)),
            Iteration = recorded.Iteration,
        };
        string problem = solved.Fault is { } fault && fault.Step + 1 != recorded.Fault?.Step
            ? $"step {fault.Step + 1} of its plan, at hole {joint.Holes[fault.Hole].Id}, is not safe, and it does not say so"
            : "its plan does not solve to the figures that it records";
        Require(PlanAgreement.Holds(recorded, _forms.ToWire(solved)), happened, problem);
        return 1;
    }

    /// <summary>The search's draws only choose among plans. The verdict rests on the test, which is always checked.</summary>
    private async Task<int> ConformingAsync(PlanStep[] steps, V1.PlanStanding recorded)
    {
        if (recorded.Draws == 0 || options.ResultOnly)
            return recorded.Conforming;
        int[] numbers = [.. Enumerable.Range(0, recorded.Draws)];
        WalkedAircraft[] walked =
            await solver.WalkAsync(steps, request.Criterion, numbers, request.Search.DrawsWithout(null), cancellation);
        return walked.Count(draw => draw.Outcome.Meets(Target));
    }
}
