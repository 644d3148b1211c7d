using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Inspecting;

/// <summary>Works out what readings show of a run's aircraft. The verifier does so again.</summary>
internal sealed class Inspector(V1.Run run, V1.Joint joint, SearchRequest request, RemoteScorer scorer)
{
    private readonly GaugeSites _sites = new(joint);

    public static void RequireInspectable(V1.Run run, V1.Joint joint)
    {
        string? problem = run switch
        {
            { State: V1.RunState.Queued or V1.RunState.Running } => "has not ended",
            { Spec.DrillPlan: not null } => "is a drill plan, and only a layout can be inspected",
            _ when V1.NewerFeatures.Shims(run.Spec.Criterion) =>
                "has shims that are only planned. Give them back as they were made, in a run with this layout as its "
                + "required holes, and inspect that run",
            { State: V1.RunState.Failed } or { Measures: null } => "has no layout to inspect",
            _ when joint.Samples.Count > 1 => $"is about {joint.Samples.Count:N0} aircraft, and readings are of one; "
                + "make a run on that aircraft's own gaps, with this layout as its required holes, and inspect that",
            _ => null,
        };
        if (problem is not null)
            throw Refusal.Of(StatusCode.FailedPrecondition, "run_id", $"run {run.RunId} {problem}");
    }

    /// <summary>All but what depends on the run's earlier inspections: see <see cref="Conclude"/>.</summary>
    public async Task<V1.InspectionFindings> WeighAsync(V1.InspectRequest asked, CancellationToken cancellation)
    {
        Reading[] readings =
            [.. asked.Readings.Select((given, index) => ReadingOf(given, asked, $"readings[{index}]"))];
        Layout layout = joint.ToSteps(V1.RunLookups.Steps(run), "run_id");
        Layout sound = joint.ToLayout(asked.Checked, "checked");
        Refusal.Unless(sound.Holes.All(layout.Contains), "checked", "must name only holes that the run fastens");
        Draws before = Predictions.DrawsOf(request);
        Draws after = before with { Observed = [.. before.Observed, new([.. layout.Steps], [.. readings])] };
        after.ToWire().Observed.ToObservations(joint, "readings");

        var planned = new Study(request, joint, layout, run.Measures.ToMeasures(), scorer, cancellation);
        DrawOutcome[] predicted = await Predictions.SolveAsync(planned, readings.Select(reading => reading.Place));
        V1.WeighReadingsResponse weighed = await scorer.WeighAsync(after, sound, cancellation);
        var tested = new V1.Findings();
        if (request.Assurance is { } assurance)
        {
            SearchRequest asBuilt = request with { Assurance = assurance with { Observed = after.Observed } };
            await new ConformanceFinding().AddToAsync(tested, planned with { Request = asBuilt });
        }

        V1.JudgedReading Judged(Reading reading, int index) => new()
        {
            Reading = reading.ToWire(),
            Site = _sites.SiteOf(reading.Place),
            Predicted = Predictions.At(index, predicted),
            OverTolerance = reading.IsOver(request.Criterion),
        };
        return new V1.InspectionFindings
        {
            Readings = { readings.Select(Judged) },
            Weighing = weighed.Weighing,
            Covariance = weighed.Covariance,
            Conformance = tested.Conformance,
        };
    }

    /// <summary>
    /// Adds the verdict. The places of a failed inspection must be read again, or else a second one could pass by
    /// looking elsewhere.
    /// </summary>
    /// <param name="earlier">The findings of the run's inspection before this one.</param>
    public V1.InspectionFindings Conclude(V1.InspectionFindings weighed, V1.InspectionFindings? earlier)
    {
        Reading[] telling = [.. weighed.Readings.Select(each => each.Reading.ToUncheckedReading()).Where(Tells)];
        bool IsRead(V1.GaugePlace place) => telling.Any(now => _sites.AreAlike(now.Place, place.ToUncheckedPlace()));
        bool hasFailed = earlier is { Cause: not V1.VerdictCause.Met };
        IEnumerable<string> doubted = weighed.Weighing.Faults.Select(fault => fault.Hole)
            .Concat(run.Spec.Observed.SelectMany(prior => prior.Doubted));
        var findings = new V1.InspectionFindings(weighed)
        {
            Doubted = { doubted.Intersect(weighed.Weighing.Unseen) },
            Standing = { ToReadAgain(earlier).Where(old => !IsRead(old.Reading.Place)) },
            EarlierFailures = (earlier?.EarlierFailures ?? 0) + (hasFailed ? 1 : 0),
            UnreadPoints = run.Findings?.Inspection?.Points.Count(point => !IsRead(point.Place)) ?? 0,
        };
        var readings = new ReadingFacts(
            HasOneOver: findings.Readings.Concat(findings.Standing).Any(reading => reading.OverTolerance),
            AreExplained: findings.Weighing.Explained,
            SuspectAFastener: findings.Weighing.Suspect || findings.Doubted.Count > 0,
            SkipAPlace: findings.Standing.Count > 0);
        RunFacts facts = run.ToFacts() with { Conformance = findings.Conformance.ToConformance() };
        findings.Cause = Judge.OfInspection(facts, readings).ToWire();
        return findings;
    }

    private IEnumerable<V1.JudgedReading> ToReadAgain(V1.InspectionFindings? earlier)
    {
        if (earlier is { Cause: V1.VerdictCause.Met })
            return [];
        if (earlier is not null)
            return earlier.Standing.Concat(earlier.Readings.Where(old => Tells(old.Reading.ToUncheckedReading())));

        // The follow-up's fasteners were added since, so these places are in doubt, and no longer known to be over.
        return
            from reading in _sites.StillToReadIn(request, joint.ToSteps(V1.RunLookups.Steps(run), "run_id"))
            let site = _sites.SiteOf(reading.Place)
            select new V1.JudgedReading { Reading = reading.ToWire(), Site = site, Predicted = new() };
    }

    /// <summary>Whether a reading says on which side of the tolerance its place is.</summary>
    private bool Tells(Reading reading) =>
        reading.IsOver(request.Criterion) || (reading.Bound != Bound.Above && !request.Criterion.IsOpen(reading.Gap));

    private Reading ReadingOf(V1.GivenReading given, V1.InspectRequest asked, string field)
    {
        GaugePlace place = _sites.PlaceOf(given, run.Findings?.Inspection?.Points ?? [], field);
        Refusal.Unless(given.HasGap, field, "has no gap");
        WireReadings.RequireGap(given.Gap, given.Bound, field);
        return new Reading(place, given.Gap, (Bound)given.Bound, asked.ReadingUncertainty);
    }
}
