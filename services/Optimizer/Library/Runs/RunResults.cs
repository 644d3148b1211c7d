using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Grpc.Core;
using Layout = FixtureMesh.Mechanics.Scoring.Layout;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>A run's layout, with all that is needed to solve it again.</summary>
internal sealed record RunResult(Run Run, Joint Joint, SearchRequest Request, Layout Layout, RemoteScorer Scorer)
{
    /// <summary>Solves for the worst place unless it is recorded, and completes an ended run's assessment.</summary>
    public async Task<WorstGap?> LocateWorstAsync(CancellationToken cancellation)
    {
        if (!LacksItsWorst(Run))
        {
            return Run.Findings?.Worst
                ?? await Scorer.LocateWorstAsync(Layout, Request.Samples, Request.Criterion, cancellation);
        }

        Findings found = await RunReport.InspectAsync(Request, Joint, Layout, Scorer, cancellation);
        string among = Run.Spec.HoldOut > 0 ? ", of the searched samples" : "";
        Run.Assessment.Worst = Assessments.WorstOf(found.Worst) + among;
        Run.Assessment.Warnings.Clear();
        Run.Assessment.Warnings.AddRange(RunWarnings.Of(Run, found));
        return found.Worst;
    }

    public static bool LacksItsWorst(Run run) =>
        run.Assessment is { Worst: Assessments.NotLocated, Verdict: not RunVerdict.Unspecified };
}

/// <summary>Opens the layouts of stored runs, for questions that their records do not answer.</summary>
internal sealed class RunResults(ModelReader models, SolverPool pool)
{
    public async Task<RunResult> OpenAsync(Run run, CancellationToken cancellation)
    {
        Joint joint = await models.GetSoundJointAsync(run.Spec.ModelId, cancellation);
        var scorer = new RemoteScorer(pool, $"explain:{Uri.EscapeDataString(run.RunId)}", run.Spec.ModelId, joint);
        Layout layout = RuleChecks.ToLayout(run.Steps(), joint, "run_id", areSteps: true);
        return new RunResult(run, joint, RunSpecs.ToRequest(run.Spec, joint), layout, scorer);
    }

    /// <summary>Completes the assessment of a run that has ended without recording its worst place.</summary>
    public async Task<Run> WithWorstAsync(Run run, CancellationToken cancellation)
    {
        if (!RunResult.LacksItsWorst(run))
            return run;
        try
        {
            RunResult result = await OpenAsync(run, cancellation);
            await result.LocateWorstAsync(cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.DataLoss)
        {
            (run.Assessment.Verdict, run.Assessment.Summary) = (RunVerdict.Fail, failure.Status.Detail);
        }
        catch (RpcException failure) when (!failure.MayPass())
        {
            run.Assessment.Worst = $"not known: {failure.Status.Detail}";
        }

        return run;
    }
}
