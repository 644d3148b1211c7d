using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>Solves and drafts drill plans under one condition. No answer depends on the threads.</summary>
public sealed class PlanScorer(BatchScorer scorer)
{
    public static bool SearchesInPatches(JointShape shape) => PlanExtender.IsLarge(shape);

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

    public async Task<PlanStretch> ArrangeAsync(PlanTask task, CancellationToken cancellation)
    {
        var site = new Worksite(scorer.Solver, task with { Steps = [] }, cancellation);
        bool isSmall = !PlanExtender.IsLarge(scorer.Condition.Shape);
        var arranger = new PlanArranger(site, new Surroundings(scorer.Condition.Shape), triesEachFastener: isSmall);
        PlanStep[] arranged = await arranger.RunAsync([.. task.Steps], await site.ClampAsync());
        return new PlanStretch(arranged, [], [], site.Solves);
    }

    private static WalkedAircraft Walk(
        Workspace workspace, ContactCondition condition, Clamping start, PlanStep[] steps, Criterion criterion)
    {
        workspace.Fitter.Resume(condition, start);
        double[] figures = workspace.Fitter.Take(steps, criterion);
        Tally tally = workspace.Measure(criterion).WithLoadCase(criterion);
        double peak = tally.Totals[Measure.MaxContactForce];
        foreach ((PlanStep step, double figure) in steps.Zip(figures))
        {
            if (step.Drills)
                tally = tally.WithLoadedGap(figure, criterion);
            else
                peak = Math.Max(peak, figure);
        }

        tally = tally with { Totals = tally.Totals.Raised(Measure.PeakContactForce, peak) };
        return new WalkedAircraft(start.Sample, tally.ToScore(condition.Shape, criterion, 1).Measures, figures);
    }
}
