using System.Text.Json;
using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>Events in JSON: the fields of events.proto, with hole ids in place of indexes.</summary>
internal static class EventJson
{
    public static void WriteEvent(this Utf8JsonWriter json, ReadHistoryResponse stored, RunStarted request)
    {
        RunEvent happened = stored.Event;
        json.WriteStartObject();
        json.WriteNumber("sequence", happened.Sequence);
        json.WriteString("kind", Names.Of(happened.KindCase));
        json.WriteString("time", happened.Time?.ToDateTime().ToString("O"));
        json.WriteString("hash", stored.Hash);
        json.WriteNumber("iteration", happened.Progress?.Iterations ?? 0);
        json.WriteNumber("solves", happened.Progress?.Solves ?? 0);
        json.WriteNumber("leg", happened.Progress?.Leg ?? 0);
        json.WriteNumber("methodVersion", happened.Progress?.MethodVersion ?? 0);
        if (happened.Progress?.Best is { } best)
        {
            json.WriteObject("best", () =>
            {
                json.WriteStrings("layout", request.LayoutOf(best));
                json.WriteSequence(request.SequenceOf(best), best.Measures);
                json.WriteMeasures(best.Measures);
            });
        }

        if (happened.Started is { } started)
        {
            json.WriteString("caller", started.Caller);
            json.WriteString("productVersion", started.ProductVersion);
            json.WriteString("jointName", started.JointName);
            json.WriteSpec(started.Spec);
            json.WriteGaps(started.Gaps);
            json.WriteStrings("requestWarnings", started.RequestWarnings);
            json.WriteScans(started.Scans);
            json.WriteStrings("measurementWarnings", started.MeasurementWarnings);
        }
        else if (happened.Claimed is { } claimed)
        {
            json.WriteString("owner", claimed.Owner);
            json.WriteString("productVersion", claimed.ProductVersion);
        }
        else if (happened.Iteration is { } iteration)
        {
            WriteIteration(json, iteration, request);
            json.WritePlan(happened.Plan);
            json.WriteNumber("planIteration", happened.PlanIteration);
        }
        else if (happened.PlanTried is { } tried)
        {
            json.WriteTried(tried, request);
        }
        else if (happened.Finished is { } finished)
        {
            json.WriteString("stopReason", Names.Of(finished.StopReason));
            json.WriteBoolean("provenOptimal", finished.ProvenOptimal);
            json.WriteOutcome(finished.Outcome, finished.Obstacles, finished.NeedsShim);
            json.WriteFewestWithout(finished.FewestWithout);
            json.WriteTextOrNull("error", finished.Error);
            json.WriteFindings(finished.Findings);
            json.WriteTextOrNull("cancelledBy", finished.CancelledBy);
        }

        json.EndItem();
    }

    private static void WriteIteration(Utf8JsonWriter json, IterationDecided iteration, RunStarted request)
    {
        json.WriteString("step", iteration.Step);
        json.WriteString("reason", iteration.Reason);
        json.WriteString("decision", EventText.Decision(iteration, request));
        json.WriteNumber("track", iteration.Track);
        json.WriteStrings("base", request.HoleIdsOf(iteration.Base.Holes));
        if (iteration.Base.Shares.Count > 0)
            json.WriteNumbers("baseShares", iteration.Base.Shares);
        if (iteration.Range is { } range)
        {
            json.WriteObject("range", () =>
            {
                json.WriteNumber("first", range.First);
                json.WriteNumber("count", range.Count);
            });
        }

        json.WriteDraws(iteration);
        json.WriteBoolean("cutShort", iteration.CutShort);
        json.WriteStrings("waivedRules", iteration.WaivedRules.Select(rule => Names.Of(rule)));
        json.WriteOptional("baseValue", iteration.HasBaseValue ? iteration.BaseValue : null);
        json.WriteString("rule", Names.Of(iteration.Rule));
        json.WriteBoolean("guided", iteration.Guided);
        json.WriteOptional("threshold", iteration.HasThreshold ? iteration.Threshold : null);
        json.WriteOptional("chosen", iteration.HasChosen ? iteration.Chosen : null);
        json.WriteObjects("candidates", iteration.Candidates, candidate =>
        {
            json.WriteStrings("remove", request.HoleIdsOf(candidate.Move.Remove));
            json.WriteStrings("add", request.HoleIdsOf(candidate.Move.Add));
            if (candidate.Move.Shares.Count > 0)
                json.WriteNumbers("shares", candidate.Move.Shares);
            if (candidate.Move.Steps.Count > 0)
                json.WriteStrings("steps", request.HoleIdsOf(candidate.Move.Steps));
            json.WriteNumber("value", candidate.Value);
            json.WriteOptional("guide", iteration.Guided ? candidate.Guide : null);
            json.WriteNumber("handicap", candidate.Handicap);
            json.WriteBoolean("abandoned", candidate.Abandoned);
        });
    }
}
