using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Cli;

/// <summary>
/// Releases 1.0 and 1.1 lack the judge's call, so their solver's figures are judged here, by the same rules.
/// </summary>
internal static class OldJudges
{
    public static async Task<V1.JudgeLayoutResponse> JudgeOnAnyServerAsync(
        this FixtureMeshClient client, V1.JudgeLayoutRequest request, V1.Joint joint, CancellationToken cancellation)
    {
        try
        {
            return await client.Judge.JudgeLayoutAsync(request, cancellationToken: cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            return await JudgeHereAsync(client, request, joint, cancellation);
        }
    }

    private static async Task<V1.JudgeLayoutResponse> JudgeHereAsync(
        FixtureMeshClient client, V1.JudgeLayoutRequest request, V1.Joint joint, CancellationToken cancellation)
    {
        JointShape shape = joint.ToShape();
        (Target target, Layout layout) = (request.ToTarget(joint, shape), joint.ToSteps(request.Layout, "layout"));
        V1.Measures measures = await client
            .ScoreAsync(request.ModelId, [[.. layout.Steps]], request.Criterion, cancellation)
            .SingleAsync(cancellation);
        OldServers.RequireUnderstood(measures, joint, request.Criterion);

        IList<V1.SampleResult> samples = await MeasureAsync(client, request.ModelId, layout, target, cancellation);
        V1.Findings? findings = samples.Count > 0 ? FindingsIn(samples, target.Criterion) : null;
        if (findings is not null && layout is Sequence { Count: > 0 })
        {
            V1.SolveSequenceResponse last = await LastStepAsync(client, request.ModelId, layout, cancellation);
            findings.Slack.AddRange(last.Slack.Select(hole => joint.Holes[hole].Id));
        }

        if (findings is not null && target.Criterion.ReportsAnotherGap)
            await AddDrillingAsync(findings, client, request, joint, cancellation);
        Assessment judged = Judge.OfLayout(target, layout, measures.ToMeasures());
        return new V1.JudgeLayoutResponse
        {
            Assessment = Assessments.Of(judged, layout, joint, findings),
            Measures = measures,
            Findings = findings,
            Samples = { samples.Judged(target.Criterion.ForSearch(), keepsTheRules: judged.Breaches.Count == 0) },
        };
    }

    private static V1.Findings FindingsIn(IList<V1.SampleResult> samples, Criterion criterion)
    {
        var findings = new V1.Findings { Worst = samples.Worst() };
        if (criterion.Objective.Gap == Drill.UnderTheDrill)
            (findings.MaxDrillingGap, findings.WorstHole) = (findings.Worst?.Gap ?? 0, findings.Worst?.Hole ?? "");
        return findings;
    }

    private static async Task AddDrillingAsync(
        V1.Findings findings, FixtureMeshClient client, V1.JudgeLayoutRequest judged, V1.Joint joint,
        CancellationToken cancellation)
    {
        var request = new V1.DrillLayoutRequest
        {
            ModelId = judged.ModelId,
            Layout = joint.ToSteps(judged.Layout, "layout").ToWire(),
            Criterion = judged.Criterion,
        };
        V1.DrillLayoutResponse drilled = await client.Solver.DrillLayoutAsync(request, cancellationToken: cancellation);
        if (drilled.Holes.MaxBy(hole => hole.Gap) is { } worst)
            (findings.MaxDrillingGap, findings.WorstHole) = (worst.Gap, joint.Holes[worst.Hole].Id);
    }

    private static async Task<V1.SolveSequenceResponse> LastStepAsync(
        FixtureMeshClient client, string modelId, Layout layout, CancellationToken cancellation)
    {
        var request = new V1.SolveSequenceRequest { ModelId = modelId, Sequence = { layout.Steps } };
        using var call = client.Solver.SolveSequence(request, cancellationToken: cancellation);
        return await call.ResponseStream.ReadAllAsync(cancellation).LastAsync(cancellation);
    }

    /// <summary>Release 1.0 gives none.</summary>
    private static async Task<IList<V1.SampleResult>> MeasureAsync(
        FixtureMeshClient client, string modelId, Layout layout, Target target, CancellationToken cancellation)
    {
        Criterion criterion = target.Criterion.ForSearch();
        var request = new V1.MeasureSamplesRequest
        {
            ModelId = modelId,
            Layout = layout.ToWire(),
            Criterion = criterion.ToWire(),
        };
        try
        {
            V1.MeasureSamplesResponse measured =
                await client.Solver.MeasureSamplesAsync(request, cancellationToken: cancellation);
            return measured.Samples;
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            return [];
        }
    }
}
