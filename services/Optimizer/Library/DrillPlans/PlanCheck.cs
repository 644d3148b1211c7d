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
    private V1.RunEvent? _ofResult;
    private ScoredPlan? _withMorePilots;

    private Target Target => request.Search.Target;

    public Task<long>? Next(V1.RunEvent happened)
    {
        V1.Progress before = _progress, after = _progress = happened.Progress ?? new();
        V1.PlanTried? tried = happened.PlanTried;
        bool hasNoLayout = happened.Iteration is null && after is { Best: null, Curve.Count: 0, StartMaxGap: 0 };
        bool isOfAPlan = hasNoLayout && happened.FormatVersion >= 3 && IsWellFormed(tried);
        Require(isOfAPlan, happened, "it is not an event of a drill plan");
        bool countsOn = after.Iterations == before.Iterations + (tried is null ? 0 : 1)
            && (tried?.Scored?.Iteration ?? after.Iterations) == after.Iterations
            && after.Solves >= before.Solves && after.ElapsedSeconds is >= 0 and < 1e9;
        Require(countsOn, happened, "its totals do not follow from the event before it");

        ScoredPlan? scored = _forms.ToPlan(tried?.Scored);
        bool isAResult = tried is { Scored: not null, TriesMorePilots: false };
        bool isBest = isAResult && scored!.IsBetterThan(_forms.ToPlan(before.DrillPlan), Target);
        V1.PlanStanding? best = isBest ? tried!.Scored : before.DrillPlan;
        Require(Equals(after.DrillPlan, best), happened, "its best plan is not the best so far");
        _ofResult = isBest ? happened : _ofResult;
        if (!isAResult && scored?.DoesWithFewerPilotsThan(_withMorePilots, Target) == true)
            _withMorePilots = scored;
        return scored is null || options.ResultOnly ? null : SolveAsync(happened);
    }

    public Task<long>? SolveResult() => options.ResultOnly && _ofResult is not null ? SolveAsync(_ofResult) : null;

    public async Task CheckEndAsync(V1.RunEvent last)
    {
        V1.RunFinished finished = last.Finished;
        bool hasResult = finished.StopReason == Completed
            || (finished.StopReason == TimeLimit && request.Search.TimeLimit is not null);
        bool isBrokenOff = finished.StopReason is Cancelled or Failed;
        Require(hasResult || isBrokenOff, last, "its reason for stopping does not fit the request");
        var shown = new V1.RunFinished
        {
            StopReason = finished.StopReason,
            Error = finished.StopReason == Failed ? finished.Error : "",
            CancelledBy = finished.StopReason == Cancelled ? finished.CancelledBy : "",
        };
        if (hasResult)
        {
            ScoredPlan? plan = _forms.ToPlan(_progress.DrillPlan);
            Require(plan is not null && finished.Findings is not null, last, "it ends normally, but has no plan");
            var study = new PlanStudy(request, joint, plan!, solver, cancellation);
            int[] morePilots = request.MorePilotsFor(plan!, _withMorePilots);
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
        var walk =
            new PlanWalk(allowed, await solver.WalkAsync(allowed, request.Criterion, samples, null, cancellation));
        ScoredPlan solved = ScoredPlan.Of(steps, rules, walk, request.Search) with
        {
            Trial = (recorded.Draws, await ConformingAsync(allowed, recorded)),
            Iteration = recorded.Iteration,
        };
        string problem = solved.Fault is { } fault && fault.Step + 1 != recorded.Fault?.Step
            ? $"step {fault.Step + 1} of its plan, at hole {joint.Holes[fault.Hole].Id}, is not safe"
            : "its plan does not solve to the figures that it records";
        Require(PlanAgreement.Holds(recorded, _forms.ToWire(solved)), happened, problem);
        return 1;
    }

    /// <summary>
    /// The search's draws only choose among plans. The verdict rests on the test, which is always checked.
    /// </summary>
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
