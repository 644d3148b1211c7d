using FixtureMesh.V1;
using static FixtureMesh.Tests.InProcess.Search.ClaimCase;

namespace FixtureMesh.Tests.InProcess.Search;

/// <summary>Every statement of a result against brute force. FIXTUREMESH_TEST_CASES asks for more cases.</summary>
public class ClaimPropertyTests
{
    [Fact]
    public async Task Run_OnRandomJointsAndRequests_ClaimsOnlyWhatIsTrueAndVerifies()
    {
        int cases = int.Parse(Environment.GetEnvironmentVariable("FIXTUREMESH_TEST_CASES") ?? "120");
        await using TestMesh mesh = await TestMesh.StartAsync();
        HashSet<(Outcome, bool)> seen = [];
        await Parallel.ForAsync(0, cases, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (seed, _) =>
        {
            var truth = new ClaimCase(seed);
            Run run =
                await mesh.Client.RunAsync(new RunSpec(truth.Spec) { ModelId = await mesh.StoreAsync(truth.Joint) });
            Verdict verdict = await mesh.Client.VerifyAsync(run.RunId, run.HeadHash, full: true);

            Exception? fault = Record.Exception(() =>
            {
                Assert.Equal("", verdict.Problem);
                AssertOutcome(truth, run);
                AssertStop(truth, run);
                if (run.State != RunState.Failed)
                    AssertLayout(truth, run);
            });
            Assert.True(fault is null, $"case {seed}: {fault}\n{run}");
            lock (seen)
                seen.Add((run.Outcome, run.NeedsShim));
        });

        Assert.Equal(5, seen.Count);
    }

    private static IEnumerable<int> Counted(ClaimCase truth) =>
        truth.Layouts.Where(layout => truth.Spec.MinFasteners || CountOf(layout) == truth.Spec.Fasteners);

    private static int[] Candidates(ClaimCase truth) => [.. Counted(truth).Where(layout => truth.Keeps(layout))];

    private static void AssertOutcome(ClaimCase truth, Run run)
    {
        bool isFeasible = Candidates(truth).Any(truth.Meets);
        Assert.NotEqual(Outcome.Unspecified, run.Outcome);
        Assert.Equal(run.Outcome == Outcome.Met, run.MeetsTarget);
        Assert.False(isFeasible && run.Outcome is Outcome.Blocked or Outcome.Impossible);
        Assert.False(run.NeedsShim && truth.Layouts.Any(truth.Meets));
        Assert.False(run.Outcome == Outcome.Blocked && run.Obstacles.Count == 0);
        if (run.Obstacles.Count > 0)
            Assert.Contains(Counted(truth), layout => truth.Meets(layout) && truth.Keeps(layout, run.Obstacles));
        if (run.Error.Contains("cannot be met"))
            Assert.Empty(Candidates(truth));

        if (run is { Outcome: Outcome.Impossible, StopReason: StopReason.Completed, Spec.MinFasteners: false })
            Assert.DoesNotContain(Counted(truth), truth.Meets);

        // On so small a joint, a search for the fewest that runs to its end settles everything.
        if (!truth.Spec.MinFasteners || run.StopReason != StopReason.Completed)
            return;
        Outcome otherwise = truth.Layouts.Any(truth.Meets) ? Outcome.Blocked : Outcome.Impossible;
        Assert.Equal(isFeasible ? Outcome.Met : otherwise, run.Outcome);
        Assert.Equal((isFeasible, run.Outcome == Outcome.Impossible), (run.ProvenOptimal, run.NeedsShim));
        foreach (ShopRule needed in run.Obstacles)
        {
            ShopRule[] others = [.. run.Obstacles.Except([needed])];
            Assert.DoesNotContain(truth.Layouts, layout => truth.Meets(layout) && truth.Keeps(layout, others));
        }
    }

    private static void AssertStop(ClaimCase truth, Run run)
    {
        Assert.InRange(run.Solves, truth.Searched, truth.Spec.MaxSolves > 0 ? truth.Spec.MaxSolves : long.MaxValue);
        if (run.StopReason == StopReason.SolveBudget)
            Assert.InRange(truth.Spec.MaxSolves - run.Solves, 0, truth.Searched - 1);
        if (run.State == RunState.Failed)
            Assert.StartsWith("the rule max_contact_force", run.Error);
    }

    private static void AssertLayout(ClaimCase truth, Run run)
    {
        int layout = MaskOf(run.Layout);
        Assert.Contains(layout, Candidates(truth));
        AssertSame(truth.Measure(layout), run.Measures);
        Assert.Equal(
            (!truth.IsOpen(truth.Measure(layout).MaxGap), truth.Meets(layout)), (run.MeetsTolerance, run.MeetsTarget));
        Assert.Equal(run.Layout.Except(truth.Spec.Required), run.Added);
        if (run.ProvenOptimal)
            Assert.DoesNotContain(Candidates(truth), rival => Beats(truth, rival, layout));
        foreach (CurvePoint point in run.Curve)
        {
            Assert.Contains(truth.Layouts, other =>
                CountOf(other) == point.Fasteners
                    && Math.Abs(truth.Measure(other).MaxGap - point.Measures.MaxGap) < 1e-8);
        }

        int nodes = truth.Joint.Shape.Nodes;
        IEnumerable<string> open = truth.FieldsOf(layout)[..truth.Searched]
            .SelectMany(field => field.Gaps.Index().Where(point => truth.IsOpen(point.Item)))
            .Select(point => $"{point.Index % nodes + 1}");
        Assert.Equal(open.Distinct().Order(), run.Findings.OpenNodes.Select(node => node.Node.Id).Order());
        Assert.Equal(run.Findings.OpenNodes.Count, run.Findings.OpenNodeCount);
        if (truth.Spec.HoldOut > 0)
            AssertSame(truth.Measure(layout, isHeldOut: true), run.Findings.HoldOut.Measures);
    }

    private static bool Beats(ClaimCase truth, int rival, int layout)
    {
        if (truth.Spec.MinFasteners)
            return CountOf(rival) < CountOf(layout) && truth.Meets(rival);
        return truth.Spec.Criterion.Objective == Objective.DefectProbability
            ? truth.Measure(rival).DefectProbability < truth.Measure(layout).DefectProbability - 1e-12
            : truth.Measure(rival).MaxGap < truth.Measure(layout).MaxGap - 1e-8;
    }

    private static void AssertSame(FixtureMesh.Domain.Measures expected, Measures reported)
    {
        Assert.Equal(expected.MaxGap, reported.MaxGap, 1e-8);
        Assert.Equal(expected.DefectProbability, reported.DefectProbability, 1e-12);
        Assert.Equal(expected.AssemblyFailureRate, reported.AssemblyFailureRate, 1e-12);
        Assert.Equal(expected.MaxContactForce, reported.MaxContactForce, 1e-3);
    }
}
