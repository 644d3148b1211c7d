using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Takes a history through the checks of its chain, model, decisions and scores, in one pass and constant memory.</summary>
internal sealed class RunVerifier(ModelReader models, SolverPool pool)
{
    /// <summary>Iterations that are being solved again while later ones are read.</summary>
    private const int ChecksUnderWay = 16;

    /// <param name="runId">The run that the events must belong to, if that is known.</param>
    /// <param name="offeredModel">For an archive: the id of the model in it, known by the time of the first event.</param>
    public async Task<Verdict> VerifyAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> events, string? runId, Func<string?>? offeredModel, VerifyOptions options, CancellationToken cancellation)
    {
        var chain = new ChainCheck(runId);
        var verdict = new Verdict { RunId = runId ?? "" };
        Queue<Task<long>> underWay = [];
        AuditFault? fault = await FaultOfAsync(ReadAsync());

        // Checks that are still under way may be of earlier events than the one that stopped the reading.
        while (underWay.TryDequeue(out Task<long>? check))
        {
            if (await FaultOfAsync(check) is AuditFault found && !(fault?.Position < found.Position))
                fault = found;
        }

        (verdict.Valid, verdict.Problem, verdict.Events, verdict.HeadHash) = (fault is null, fault?.Message ?? "", chain.Count, chain.Head?.Hash ?? "");
        if (fault?.Position is long position)
            verdict.BadEvent = position;
        return verdict;

        async Task<AuditFault?> FaultOfAsync(Task check)
        {
            try
            {
                await check;
                return null;
            }
            catch (Exception failure) when (failure is AuditFault or UnreadableHistoryException)
            {
                return failure as AuditFault ?? new AuditFault(chain.Count > 0 ? chain.Count : null, failure.Message);
            }
        }

        async Task ReadAsync()
        {
            ChainedEvent? first = null;
            (DecisionCheck Decisions, ScoreCheck Scores) checks = (null!, null!);
            await foreach (ReadOnlyMemory<byte> stored in events.WithCancellation(cancellation))
            {
                ChainedEvent next = chain.Next(stored.Span);
                if (first is null)
                {
                    (first, verdict.RunId) = (next, next.Event.RunId);
                    (SearchRequest request, Joint joint) = await CheckRequestAsync(next.Event.Started, offeredModel, cancellation);
                    checks = (new DecisionCheck(request), new ScoreCheck(request, joint, new RemoteScorer(pool, next.Event.Started.Spec.ModelId, request.Joint), options.Full));
                }

                if (checks.Decisions.Next(next.Event) is Iteration iteration)
                    underWay.Enqueue(checks.Scores.CheckAsync(next.Event.Sequence, iteration, cancellation));
                if (underWay.Count > ChecksUnderWay)
                    verdict.LayoutsSolved += await underWay.Dequeue();
            }

            chain.End(options.HeadHash);
            while (underWay.Count > 0)
                verdict.LayoutsSolved += await underWay.Dequeue();
            await checks.Scores.CheckFindingsAsync(chain.Head!.Event, cancellation);
            Run run = new RunSnapshot(first!, chain.Head!).ToRun();
            verdict.Layout.AddRange(run.Layout);
            verdict.Measures = run.Measures;
        }
    }

    private async Task<(SearchRequest, Joint)> CheckRequestAsync(RunStarted started, Func<string?>? offeredModel, CancellationToken cancellation)
    {
        try
        {
            RunSpec spec = RunSpecs.Complete(started.Spec);
            if (offeredModel is not null && offeredModel() != spec.ModelId)
                throw new AuditFault(0, $"the run was made on model {spec.ModelId}, but the archive holds {offeredModel() ?? "none"}");
            Joint joint = await models.GetIntactJointAsync(spec.ModelId, cancellation);
            return started.JointName == joint.Name && started.HoleIds.SequenceEqual(joint.Holes.Select(hole => hole.Id))
                ? (RunSpecs.ToRequest(spec, joint), joint)
                : throw new AuditFault(0, "its joint's name or hole ids are not those of its model");
        }
        catch (RpcException refusal) when (refusal.StatusCode is StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.DataLoss)
        {
            throw new AuditFault(0, $"its model or its request fails the check: {refusal.Status.Detail}");
        }
    }
}
