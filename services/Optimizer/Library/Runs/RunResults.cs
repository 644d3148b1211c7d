using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Shims;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Grpc.Core;
using Layout = FixtureMesh.Domain.Layout;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>A run's layout, with all that is needed to solve it again.</summary>
internal sealed record RunResult(Run Run, Joint Joint, SearchRequest Request, Layout Layout, RemoteScorer Scorer)
{
    /// <summary>Solves for the worst place unless it is recorded, and completes an ended run's assessment.</summary>
    public async Task<WorstGap?> LocateWorstAsync(CancellationToken cancellation)
    {
        var study = new Study(Request, Joint, Layout, Run.Measures.ToMeasures(), Scorer, cancellation);
        if (!Run.LacksWorstPlace())
            return Run.Findings?.Worst ?? await WorstPlaceFinding.LocateAsync(Request.Samples, study);

        V1.Findings found = await AllFindings.MakeForVerdictAsync(study);
        Run.Assessment = Assessments.Of(Run, solvedSince: found);
        return found.Worst;
    }
}

/// <summary>Opens the layouts of stored runs, for questions that their records do not answer.</summary>
internal sealed class RunResults(ModelReader models, SolverPool pool)
{
    public async Task<RunResult> OpenAsync(Run run, CancellationToken cancellation)
    {
        Joint joint = await models.GetSoundJointAsync(run.Spec.ModelId, cancellation);
        string owner = WorkOwners.OfRun($"explain:{Uri.EscapeDataString(run.RunId)}");
        var scorer = new RemoteScorer(pool, owner, run.Spec.ModelId, joint);
        Layout layout = joint.ToSteps(run.Steps(), "run_id");
        SearchRequest request = RunSpecs.ToRequest(run.Spec, joint).CheckedWith(run.Measures?.CheckForce ?? 0);
        return new RunResult(run, joint, request, layout, scorer);
    }

    /// <summary>Adds what shims would do for the best layout of a run, even if that is over a limit.</summary>
    public async Task<Run> WithShimAdviceAsync(Run run, Standing? best, CancellationToken cancellation)
    {
        bool hasSearched = run.Outcome is not (V1.Outcome.Unspecified or V1.Outcome.Met);
        bool isFastenedAlready = run.Spec.After.Length > 0;
        if (!hasSearched || best is null || isFastenedAlready || run.Assessment.Cause == VerdictCause.ModelCorrupt)
            return run;
        try
        {
            (_, Joint joint, SearchRequest request, _, RemoteScorer scorer) = await OpenAsync(run, cancellation);
            run.ShimAdvice = await ShimAdviser.AdviseAsync(
                request, joint, best.ToLayout(), best.Measures.ToMeasures(), scorer, cancellation);
            bool isShown = run.Measures is not null;
            run.Assessment.Remedy = ShimText.Advice(run.ShimAdvice, request.Criterion, isShown);
        }
        catch (RpcException failure) when (!failure.MayPass())
        {
            run.Assessment.Remedy = $"what shims would do is not known: {failure.Status.Detail}";
        }

        return run;
    }

    /// <summary>Completes the assessment of a run that has ended without recording its worst place.</summary>
    public async Task<Run> WithWorstAsync(Run run, CancellationToken cancellation)
    {
        if (!run.LacksWorstPlace())
            return run;
        try
        {
            RunResult result = await OpenAsync(run, cancellation);
            await result.LocateWorstAsync(cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.DataLoss)
        {
            run.Assessment = Assessments.Of(run, corruption: failure.Status.Detail);
        }
        catch (RpcException failure) when (!failure.MayPass())
        {
            run.Assessment.Worst = $"not known: {failure.Status.Detail}";
        }

        return run;
    }
}
