using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Measuring;
using FixtureMesh.Optimizer.Shims;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.Optimizer.Judging;

/// <summary>Judges a given layout with the findings, the judge and the words that a run's result gets.</summary>
[Authorize(Access.Read)]
internal sealed class JudgeApi(ModelReader models, SolverPool pool) : V1.JudgeService.JudgeServiceBase
{
    public override async Task<V1.JudgeLayoutResponse> JudgeLayout(
        V1.JudgeLayoutRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        UnknownFields.RequireNone(context);
        string modelId = Refusal.Hash(request.ModelId, "model_id");
        V1.Joint joint = await models.GetSoundJointAsync(modelId, cancellation, field: "model_id");
        JointShape shape = joint.ToShape();
        Target target = request.ToTarget(joint, shape);
        target.Criterion.RequireCheckForce();
        Layout layout = joint.ToSteps(request.Layout, "layout");
        int mostSteps = shape.Fasteners.MostSteps;
        Refusal.Unless(layout.Steps.Count <= mostSteps, "layout", $"a sequence may have up to {mostSteps:N0} steps");

        var scorer = new RemoteScorer(pool, WorkOwners.OfCaller(context), modelId, joint);
        var question =
            SearchRequest.For(shape, layout.Count, target) with { Seed = request.HasSeed ? request.Seed : 1 };
        var batch = new Batch(layout, [Move.None], target.Criterion, question.Samples);
        Measures measures = (await scorer.ScoreAsync(batch, cancellation))[0].Measures;
        var study = new Study(question, joint, layout, measures, scorer, cancellation)
        {
            Order = layout is Sequence ? null : new V1.HoleIndex(joint).FindSteps(request.Layout),
        };
        V1.Findings findings = await AllFindings.MakeForJudgeAsync(study);
        StepLoads? steps =
            request.InOrder && study.Order is [_, ..] order ? new StepLoads(scorer, [.. order], cancellation) : null;
        if (steps is not null)
            measures = await steps.AddToAsync(measures, target.Criterion);
        IList<V1.SampleResult> samples =
            await scorer.MeasureAsync(layout, question.Samples, question.Criterion, cancellation);

        bool failsOnTheWay = target.Criterion.Limits.ViolationIn(study.Measures) is null
            && target.Criterion.Limits.ViolationIn(measures) is not null;
        Assessment judged = Judge.OfLayout(target, layout, measures, findings.Conformance.ToConformance());
        samples.Judged(question.Criterion, keepsTheRules: judged.Breaches.Count == 0 && !failsOnTheWay);
        if (target.Assurance is not null)
            samples.AllowForError(judged.Verdict);
        V1.Assessment assessment = Assessments.Of(judged, layout, joint, findings);
        IReadOnlyCollection<string> inPlace = request.Required.Count > 0 ? request.Required : request.Layout;
        assessment.Warnings.AddRange(await RequestDoubts.FindAsync(models, joint, inPlace, context));
        V1.ShimAdvice? advice = request.AdviseShims
            ? await ShimAdviser.AdviseAsync(question, joint, layout, study.Measures, scorer, cancellation, steps)
            : null;
        assessment.Remedy = ShimText.Advice(advice, question.Criterion, isShown: true);
        return new V1.JudgeLayoutResponse
        {
            ShimAdvice = advice,
            Assessment = assessment,
            Gaps = V1.MeasurementLookups.GapsUsed(joint),
            Measures = measures.ToWire(),
            Findings = findings,
            Samples = { samples },
            BrokenRules = { judged.BrokenRules.ToWire() },
        };
    }
}
