using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Search.DrillPlans;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>Works out the findings of a run's plan, and checks their record.</summary>
internal sealed class PlanStudy(
    PlanRequest request, V1.Joint joint, ScoredPlan plan, IPlanSolver solver, CancellationToken cancellation)
    : IDrawnSubject
{
    private readonly PlanRules _rules = request.Rules with { Pilots = plan.Pilots };
    private readonly Dictionary<Draws, DrawOutcome[]> _drawn = [];
    private PlanWalk? _walk;

    public SearchRequest Request => request.Search;

    public V1.Joint Joint => joint;

    /// <summary>A probability beside a plan that fails as measured would only mislead.</summary>
    private bool IsTested => plan.IsSound(Request.Target);

    public async Task<V1.Findings> FindAsync(IEnumerable<int> morePilots)
    {
        V1.Findings findings = await SolveAsMeasuredAsync(morePilots);
        if (IsTested)
            await ConformanceFinding.AddTestsToAsync(findings, this);
        return findings;
    }

    public V1.Outcome OutcomeAfter(V1.Findings findings) =>
        IsTested && Request.Assurance?.IsShownBy(findings.Conformance.ToConformance()) != false
            ? V1.Outcome.Met
            : V1.Outcome.NotFound;

    /// <summary>Solves them again. Returns what is wrong with the record, or null.</summary>
    public async Task<string?> ProblemOfAsync(V1.Findings recorded, IEnumerable<int> morePilots)
    {
        V1.Findings solved = await SolveAsMeasuredAsync(morePilots), stated = recorded.Clone();
        if (IsTested)
        {
            stated.Conformance = null;
            stated.HoldOut?.Conformance = null;
        }

        if (!PlanAgreement.Holds(stated, solved))
            return "its findings are not those that its plan solves to";
        return IsTested ? await ConformanceFinding.ProblemOfTestsAsync(recorded, this) : null;
    }

    /// <summary>A test asks for more and more of the same draws, and only the new ones are solved.</summary>
    public async Task<DrawOutcome[]> SolveDrawsAsync(Draws draws, int count)
    {
        DrawOutcome[] known = _drawn.GetValueOrDefault(draws, []);
        foreach (int[] more in Enumerable.Range(0, count).Skip(known.Length).Chunk(2000))
        {
            WalkedAircraft[] walked = await solver.WalkAsync(plan.Steps, request.Criterion, more, draws, cancellation);
            _drawn[draws] = known = [.. known, .. walked.Select(aircraft => aircraft.Outcome)];
        }

        return known[..count];
    }

    public async Task<IEnumerable<DrawOutcome>> MeasureAsync(int[] samples)
    {
        PlanWalk walk = await WalkAsync();
        return samples.Select(sample => walk.Aircraft[sample].Outcome);
    }

    /// <summary>On every sample, held out or not.</summary>
    private async Task<PlanWalk> WalkAsync()
    {
        PlanStep[] allowed = _rules.AllowedPartOf(plan.Steps);
        int[] samples = [.. Enumerable.Range(0, joint.Samples.Count)];
        return _walk ??= new(allowed, await solver.WalkAsync(allowed, request.Criterion, samples, null, cancellation));
    }

    private async Task<V1.Findings> SolveAsMeasuredAsync(IEnumerable<int> morePilots)
    {
        PlanWalk walk = await WalkAsync();
        PlanWalk heldOut = walk with { Aircraft = [.. walk.Aircraft.Skip(Request.Samples.Count)] };
        ScoredPlan onAll = ScoredPlan.Of(plan.Steps, _rules, walk, Request);
        return new V1.Findings
        {
            DrillPlan = new V1.PlanFindings
            {
                Gaps = { walk.Steps.Select((step, index) => step.Drills ? walk.FigureAt(index) : 0) },
                Fault = onAll.Fault.ToWire(joint),
                Worst = onAll.Worst.ToWire(joint),
                MorePilots = { morePilots },
            },
            HoldOut = heldOut.Aircraft.Count > 0
                ? HoldOutFinding.StatisticsOf(
                    heldOut.MeasuresOver(Request.Joint.ZonePoints.Length), plan.Measures, Request)
                : null,
        };
    }
}
