using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.Cli;

/// <summary>Release 1.0 passes over the fields that it does not know, and answers another question.</summary>
internal static class OldServers
{
    private const string SpringsAndDrill = "elastic fasteners and the drilling gap";

    /// <summary>Asks by a call that an old release lacks. A later one refuses the empty request instead.</summary>
    public static async Task RequireAbleAsync(
        FixtureMeshClient client, JointDraft draft, RunSpec? target, CancellationToken cancellation)
    {
        if (NewestFeatureOf(draft, target) is string newest)
            await RequireKnownAsync(client.Runs.CheckRunAsync(new(), cancellationToken: cancellation), newest);
        else if (NewFeatureOf(draft, target?.Criterion) is string feature)
            await RequireKnownAsync(client.Audit.ExplainRunAsync(new(), cancellationToken: cancellation), feature);
    }

    /// <summary>A new optimizer may still have old solvers behind it, which only their answer shows.</summary>
    public static void RequireUnderstood(Measures measures, Joint joint, Criterion? criterion)
    {
        bool lacksLoadCase = !measures.ToMeasures().Has(criterion.ToUncheckedCriterion().LoadCase.Gap.Largest);
        if (lacksLoadCase || (joint.IsElastic() && !measures.HasPeakContactForce))
            throw TooOld(SpringsAndDrill);
    }

    /// <summary>For a list of layouts, whose measures alone do not show whether the solver knew of all this.</summary>
    public static async Task RequireProtectionKnownAsync(
        FixtureMeshClient client, string modelId, Joint joint, Criterion criterion, CancellationToken cancellation)
    {
        if (!criterion.NeedsProtectionKnown(joint))
            return;
        var request = new ScoreBatchRequest { ModelId = modelId, Criterion = criterion, Moves = { new Move() } };
        ScoreBatchResponse scored = await client.Solver.ScoreBatchAsync(request, cancellationToken: cancellation);
        criterion.RequireProtectionKnown(joint, scored.KnowsProtection);
    }

    /// <summary>A run that lacks its labels would never be found again, so it is cancelled.</summary>
    public static async Task RequireLabelsAsync(FixtureMeshClient client, RunSpec asked, Run started)
    {
        if (started.Assessment is not null || asked.Labels.Count == 0)
            return;
        await client.Runs.CancelRunAsync(new CancelRunRequest { RunId = started.RunId });
        throw TooOld($"labels; run {started.RunId} was asked to stop");
    }

    /// <summary>Release 1.0 recorded no outcome, and said so only in words.</summary>
    public static bool EndedOverALimit(Run run) =>
        run.MethodVersion == 0 && run.Error.StartsWith("the rule ", StringComparison.Ordinal);

    /// <summary>Releases 1.0 and 1.1 keep no record of a measurement, and take up to 16 warnings with a run.</summary>
    public static IEnumerable<string> UnrecordedWarnings(JointDraft draft) =>
        draft.Joint.Measurements.Count > 0 ? [] : draft.Measurements.Warnings().Bounded(16);

    public static void RequireUnderstood(Verdict integrity, VerifyOptions options)
    {
        if (integrity.Valid && options.PublicKeys.Count > 0 && !integrity.Trusted)
            throw TooOld("signed receipts");
    }

    private static async Task RequireKnownAsync<T>(AsyncUnaryCall<T> emptyCall, string feature)
    {
        try
        {
            await emptyCall;
        }
        catch (RpcException answer) when (answer.StatusCode is StatusCode.Unimplemented or StatusCode.InvalidArgument)
        {
            if (answer.StatusCode == StatusCode.Unimplemented)
                throw TooOld(feature);
        }
    }

    /// <summary>What release 1.1 lacks too.</summary>
    private static string? NewestFeatureOf(JointDraft draft, RunSpec? target)
    {
        Joint joint = draft.Joint;
        bool hasInsides = joint.Parts.Any(part => part.Inside is not null);
        bool isAsked = target?.Criterion.ProtectsTheParts() == true;
        if (isAsked || hasInsides || joint.HasFeetOrShims() || draft.MadeShimFile is not null)
            return "strain, pressure, shims and fasteners' feet";
        if (target?.DrillPlan is not null)
            return "drill plans";
        if (target?.Criterion?.PressureFoot > 0 || target?.Allowed.Count > 0)
            return "a pressure foot or a list of allowed holes";
        if (target?.InspectionPoints > 0)
            return "inspection points";
        bool isUncertain = (target?.Uncertainty ?? joint.Uncertainty) is not null || target?.HasConfidence == true;
        return isUncertain ? "an uncertainty" : null;
    }

    private static string? NewFeatureOf(JointDraft draft, Criterion? criterion)
    {
        Joint joint = draft.Joint;
        if (draft.IsUnrolled || joint.Interfaces.Count > 0 || joint.Parts.Any(part => part.Covers.Count > 0))
            return "shaped joints";
        bool isLoaded = criterion.ToUncheckedCriterion().LoadCase != Domain.LoadCase.AtRest;
        return joint.IsElastic() || isLoaded ? SpringsAndDrill : null;
    }

    private static RpcException TooOld(string what) =>
        new(new Status(StatusCode.Unimplemented, $"this server is too old for {what}"));
}
