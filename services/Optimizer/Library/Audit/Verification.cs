using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.DrillPlans;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Optimizer.Shims;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.DrillPlans;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Takes one history through the checks of its chain, model, decisions and scores, in one pass.</summary>
internal sealed class Verification(
    ModelReader models, SolverPool pool, string? runId, IRunContext context, VerifyOptions options,
    CancellationToken cancellation)
{
    /// <summary>Iterations that are being solved again while later ones are read. It bounds the memory.</summary>
    private const int ChecksUnderWay = 16;

    private readonly ChainCheck _chain = new(runId);
    private readonly Verdict _integrity = new() { RunId = runId ?? "" };
    private readonly Queue<Task<long>> _solving = [];
    private HashSet<string> _intactArrays = [];

    public async Task<Verdict> RunAsync(IAsyncEnumerable<ReadOnlyMemory<byte>> events, HashSet<string> intactArrays)
    {
        _intactArrays = intactArrays;
        AuditFault? fault = await FaultOfAsync(CheckAsync(events));

        // Checks that are still under way may be of earlier events than the one that stopped the reading.
        while (_solving.TryDequeue(out Task<long>? check))
        {
            if (await FaultOfAsync(check) is AuditFault found && !(fault?.Position < found.Position))
                fault = found;
        }

        (_integrity.Valid, _integrity.Problem) = (fault is null, fault?.Message ?? "");
        (_integrity.Events, _integrity.HeadHash) = (_chain.Count, _chain.Head?.Hash ?? "");
        if (fault?.Position is long position)
            _integrity.BadEvent = position;
        return _integrity;
    }

    private async Task CheckAsync(IAsyncEnumerable<ReadOnlyMemory<byte>> events)
    {
        Subject? subject = null;
        await foreach (ReadOnlyMemory<byte> stored in events.WithCancellation(cancellation))
        {
            ChainedEvent next = _chain.Next(stored.Span);
            subject ??= await CheckRequestAsync(next);
            if (subject.Events.Next(next.Event) is { } solving)
                _solving.Enqueue(solving);
            await FinishSolvingAsync(leave: ChecksUnderWay);
        }

        if (subject?.Events.SolveResult() is { } ofResult)
            _solving.Enqueue(ofResult);
        _chain.End(options.HeadHash);
        _chain.RequireSigner([.. options.PublicKeys.SelectMany(Signatures.PublicKeysIn)]);
        await FinishSolvingAsync(leave: 0);
        await subject!.Events.CheckEndAsync(_chain.Head!.Event);
        var snapshot = new RunSnapshot(subject.First, _chain.Head);
        if (snapshot.HasProofByRounding())
            _integrity.Warnings.Add("its proof is withdrawn: fewer fasteners miss the tolerance by rounding alone");
        Run run = await CheckInspectionsAsync(subject, snapshot);
        run = await new RunResults(models, pool).WithWorstAsync(run, cancellation);
        (_integrity.MeetsTolerance, _integrity.Assessment) = (run.MeetsTolerance, run.Assessment);
        _integrity.Layout.AddRange(run.Layout);
        _integrity.Sequence.AddRange(run.Sequence);
        (_integrity.Measures, _integrity.DrillPlan) = (run.Measures, run.DrillPlan);
        _integrity.Labels.Add(run.Spec.Labels);
        (_integrity.Signature, _integrity.SigningKeyId) = (run.Signature, run.SigningKeyId);
        _integrity.Trusted = options.PublicKeys.Count > 0;
    }

    /// <summary>Checks the first event against its model, and sets up the checks of the others.</summary>
    private async Task<Subject> CheckRequestAsync(ChainedEvent first)
    {
        _integrity.RunId = first.Event.RunId;
        try
        {
            RunSpec spec = RunSpecs.RequireWellFormed(first.Event.Started.Spec);
            ShimSpecs.RequireWellFormed(spec);
            Joint joint = await CheckModelAsync(first.Event.Started);
            if (joint.Uncertainty is not null && spec.Uncertainty is null)
                throw new AuditFault(0, "its request leaves out the uncertainty of its joint");
            string owner = WorkOwners.OfRun($"verify:{Uri.EscapeDataString(_integrity.RunId)}");
            var scorer = new RemoteScorer(pool, owner, spec.ModelId, joint);
            PlanRequest? plan = spec.DrillPlan is null ? null : PlanSpecs.ToRequest(spec, joint);
            SearchRequest request = plan?.Search ?? RunSpecs.ToRequest(spec, joint);
            IEventCheck check = plan is null
                ? new LayoutCheck(spec, request, joint, scorer, options, cancellation)
                : new PlanCheck(plan, joint, new RemotePlanSolver(scorer, pool, spec.ModelId), options, cancellation);
            return new Subject(first, check, request, joint, scorer);
        }
        catch (RpcException refusal)
            when (refusal.StatusCode is StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.DataLoss)
        {
            throw new AuditFault(0, $"its model or its request fails the check: {refusal.Status.Detail}");
        }
    }

    private async Task<Joint> CheckModelAsync(RunStarted started)
    {
        string modelId = started.Spec.ModelId;
        context.RequireModel(modelId);
        GetModelResponse model = await models.GetIntactModelAsync(modelId, _intactArrays, cancellation);
        _integrity.Warnings.AddRange(model.MatrixChecks.Doubts());
        if (started.JointName != model.Joint.Name
            || !started.HoleIds.SequenceEqual(model.Joint.Holes.Select(hole => hole.Id)))
            throw new AuditFault(0, "its joint's name or hole ids are not those of its model");

        // Releases 1.0 and 1.1 did not say whose gaps they used, and their models have no measurements or shims.
        bool hasItsGaps = started.Gaps?.Equals(model.Joint.GapsUsed())
            ?? model.Joint is { Measurements.Count: 0, MadeShims.Count: 0 };
        if (!hasItsGaps || !started.Scans.Equals(model.Joint.Scans))
            throw new AuditFault(0, "its measurements are not those of its model");
        return model.Joint;
    }

    /// <summary>Returns the run as it was built.</summary>
    private async Task<Run> CheckInspectionsAsync(Subject subject, RunSnapshot snapshot)
    {
        Run run = snapshot.ToRun();
        var check = new InspectionCheck(run, subject.Joint, subject.Request, subject.Scorer, options);
        SealedInspection[] all =
            await check.RunAsync(await context.InspectionsOfAsync(run, cancellation), cancellation);
        _integrity.Inspections.Add(all.ToDictionary(each => each.Record.InspectionId, each => each.Hash));
        return await context.CompleteAsync(snapshot, run, all, cancellation);
    }

    private async Task FinishSolvingAsync(int leave)
    {
        while (_solving.Count > leave)
            _integrity.LayoutsSolved += await _solving.Dequeue();
    }

    private async Task<AuditFault?> FaultOfAsync(Task check)
    {
        try
        {
            await check;
            return null;
        }
        catch (AuditFault fault)
        {
            return fault;
        }
        catch (DamagedEventException damage)
        {
            return new AuditFault(damage.Position, damage.Problem);
        }
        catch (UnreadableHistoryException failure)
        {
            return new AuditFault(_chain.Count > 0 ? _chain.Count : null, failure.Message);
        }
    }

    private sealed record Subject(
        ChainedEvent First, IEventCheck Events, SearchRequest Request, Joint Joint, RemoteScorer Scorer);
}
