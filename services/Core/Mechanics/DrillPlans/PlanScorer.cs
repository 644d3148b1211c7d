using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>Solves and drafts drill plans under one condition. No answer depends on the threads.</summary>
public sealed class PlanScorer(BatchScorer scorer)
{
    /// <summary>So many searches improve one plan side by side, whatever the threads.</summary>
    private const int Improvers = 2;

    /// <summary>Takes every step on each of the samples.</summary>
    public Task<WalkedAircraft[]> WalkAsync(
        PlanStep[] steps, Criterion criterion, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        WalkedAircraft WalkSample(Workspace workspace, int sample)
        {
            var start = new Clamping(sample, [], [.. workspace.AnchorAt(Layout.Empty, sample).Touching]);
            return Walk(workspace, scorer.Condition, start, steps, criterion);
        }

        return scorer.Solver.EachSampleAsync(Layout.Empty, samples, WalkSample, cancellation);
    }

    /// <summary>The same on some draws, by their numbers.</summary>
    public async Task<WalkedAircraft[]> WalkDrawsAsync(
        PlanStep[] steps, Criterion criterion, Draws draws, int[] numbers, CancellationToken cancellation)
    {
        var walked = new WalkedAircraft[numbers.Length];
        void WalkDraw(int draw, int sample, Workspace workspace, Tally unfastened)
        {
            var start = new Clamping(0, [], [.. workspace.Solver.Touching()]);
            walked[Array.IndexOf(numbers, draw)] =
                Walk(workspace, workspace.Drawn, start, steps, criterion) with { Sample = sample };
        }

        await scorer.Draws.FastenEachAsync(Layout.Empty, criterion, draws, numbers, WalkDraw, cancellation);
        return walked;
    }

    public Task<PlanStretch> ExtendAsync(PlanTask task, Drafting drafting, CancellationToken cancellation) =>
        new PlanExtender(new Worksite(scorer.Solver, task, cancellation), scorer.Condition.Shape, drafting).RunAsync();

    /// <summary>
    /// Returns all the steps of a plan that finishes the same holes, with as many fastenings or fewer.
    /// </summary>
    public async Task<PlanStretch> ImproveAsync(PlanTask task, int rounds, long seed, CancellationToken cancellation)
    {
        var near = new Surroundings(scorer.Condition.Shape);
        async Task<PlanStretch> WalkAsync(int walker)
        {
            var site = new Worksite(scorer.Solver, task, cancellation) { Sharers = Improvers };
            long own = unchecked(Improvers * seed + walker);
            var improver = new PlanImprover(site, near, new HoleStates(task.Rules), await site.ClampAsync([]), own);
            return new PlanStretch(await improver.RunAsync([.. task.Steps], rounds), [], [], site.Solves);
        }

        PlanStretch[] found = await Task.WhenAll(
            Enumerable.Range(0, Improvers).Select(walker => Task.Run(() => WalkAsync(walker), cancellation)));
        PlanStretch best = found.MinBy(plan => plan.Steps.CountOf(PlanAction.Fasten))!;
        return best with { Solves = found.Sum(plan => plan.Solves) };
    }

    public async Task<PlanStretch> ArrangeAsync(PlanTask task, CancellationToken cancellation)
    {
        var site = new Worksite(scorer.Solver, task, cancellation);
        return await new PlanArranger(site, scorer.Condition.Shape).RunAsync([.. task.Steps]);
    }

    private static Totals WithPeaks(Totals atTheEnd, Totals onTheWay)
    {
        double force = Math.Max(atTheEnd[Measure.MaxContactForce], onTheWay[Measure.MaxContactForce]);
        return atTheEnd.Raised(Measure.PeakContactForce, force) + onTheWay.Among(Measure.OfEveryStep);
    }

    private static WalkedAircraft Walk(
        Workspace workspace, ContactCondition condition, Clamping start, PlanStep[] steps, Criterion criterion)
    {
        workspace.Fitter.Resume(condition, start);
        workspace.Fitter.PeakLoads = default;
        int lastDrilling = Array.FindLastIndex(steps, step => step.Drills);
        double Take(PlanStep step, int index)
        {
            // Once all is drilled, the joint may be taken apart.
            if (step.Action != PlanAction.Remove || index > lastDrilling)
                return workspace.Fitter.Take(step, criterion);
            int fallen = workspace.Fitter.FallenPoints();
            double force = workspace.Fitter.Take(step, criterion);
            return workspace.Fitter.FallenPoints() > fallen ? WalkedAircraft.PartFalls : force;
        }

        double[] figures = [.. steps.Select(Take)];
        workspace.Fitter.Rest();
        Tally tally = workspace.Measure(criterion).WithLoadCase(criterion);
        foreach ((PlanStep step, double figure) in steps.Zip(figures))
        {
            if (step.Drills || figure == WalkedAircraft.PartFalls)
                tally = tally.WithLoadedGap(Math.Min(figure, condition.Shape.WidestGap), criterion);
        }

        tally = tally with { Totals = WithPeaks(tally.Totals, workspace.Fitter.PeakLoads) };
        return new WalkedAircraft(start.Sample, tally.ToScore(condition.Shape, criterion, 1).Measures, figures);
    }
}
