using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Inspecting;

/// <summary>Fills in the request for a run that follows an inspection.</summary>
internal sealed class FollowUps(RunLog runs, InspectionLog log)
{
    public const string KeepsItsGaps = "a follow-up is of the inspected aircraft, and keeps its model and its gaps";

    private const string Field = "spec.after";

    /// <summary>In mm.</summary>
    private const double NextToNoError = 0.001;

    /// <summary>Returns any other request as it is.</summary>
    public async Task<RunSpec?> CompleteAsync(RunSpec? given, CancellationToken cancellation)
    {
        if (given is not { After.Length: > 0 })
            return given;
        SealedInspection inspection = await InspectionApi.RequireAsync(log, given.After, Field, cancellation);
        Run run = (await runs.RequireAsync(inspection.Record.Request.RunId, cancellation)).ToRun();
        if (run.HeadHash != inspection.Record.RunHeadHash)
            throw new UnreadableHistoryException($"run {run.RunId} is not the one that {given.After} inspected");
        RequireFollowable(inspection.Record, given);

        RunSpec inspected = run.Spec, spec = given.Clone();
        spec.ModelId = inspected.ModelId;
        spec.Uncertainty = inspected.Uncertainty;
        spec.Template = inspected.Template;
        spec.Criterion = inspected.Criterion.Clone();
        spec.Criterion.MergeFrom(given.Criterion ?? new());
        spec.Confidence = given.HasConfidence ? given.Confidence : inspected.Confidence;
        spec.TargetDefectProbability = Or(given.TargetDefectProbability, inspected.TargetDefectProbability);
        spec.MinSpacing = Or(given.MinSpacing, inspected.MinSpacing);
        spec.InspectionPoints = given.InspectionPoints != 0 ? given.InspectionPoints : inspected.InspectionPoints;
        spec.Forbidden.AddRange(given.Forbidden.Count > 0 ? [] : inspected.Forbidden);
        foreach ((string key, string value) in inspected.Labels)
            spec.Labels.TryAdd(key, value);
        spec.Observed.Clear();
        spec.Observed.AddRange([.. inspected.Observed, PriorOf(inspection, run.Steps())]);
        return spec;
    }

    public async Task<string[]> DoubtsOfAsync(RunSpec spec, CancellationToken cancellation)
    {
        if (SealedInspection.PartsOf(spec.After) is not (string runId, _))
            return [];
        string latest = (await log.LatestAsync(runId, cancellation))!.Record.InspectionId;
        return latest == spec.After
            ? []
            : [$"this run follows inspection {spec.After}, and does not use the later readings of {latest}"];
    }

    /// <summary>What a follow-up keeps of its inspection.</summary>
    public static PriorInspection PriorOf(SealedInspection inspection, IEnumerable<string> steps)
    {
        InspectionFindings found = inspection.Record.Findings;
        Observation observation = found.Conformance?.Draws?.Observed.LastOrDefault()?.Clone() ?? new();

        // Weighed with its error, a reading that is just over could seem to need no fastener.
        double justOver = inspection.Record.Spec.Criterion.Tolerance + 3 * NextToNoError;
        IEnumerable<Reading> takenAtTheirWord =
            from judged in found.Readings
            where judged.OverTolerance
            select new Reading(judged.Reading) { Gap = justOver, Bound = Bound.Above, Uncertainty = NextToNoError };
        observation.Readings.AddRange(takenAtTheirWord.Take(Limits.Readings - observation.Readings.Count));
        return new PriorInspection
        {
            InspectionId = inspection.Record.InspectionId,
            Hash = inspection.Hash,
            Steps = { steps },
            Observation = observation,
            Unexplained = !found.Weighing.Explained,
            OverTolerance = found.Readings.Any(reading => reading.OverTolerance),
            Doubted = { found.Weighing.Faults.Select(fault => fault.Hole).Where(hole => hole.Length > 0) },
        };
    }

    private static double Or(double given, double inherited) => given != 0 ? given : inherited;

    private static void RequireFollowable(Inspection inspection, RunSpec given)
    {
        (RunSpec inspected, string runId) = (inspection.Spec, inspection.Request.RunId);
        Refusal.Unless(
            inspected.ToUncheckedAssurance() is not null,
            Field,
            $"run {runId} allows for no error, so readings cannot correct its model; run its layout again with an "
                + "uncertainty, and inspect that run");
        Refusal.Unless(
            inspection.Findings.Standing.Count == 0,
            Field,
            $"node {inspection.Findings.Standing.FirstOrDefault()?.Site.Node.Id} was read when the aircraft failed, "
                + "and this inspection did not read it; inspect again, with that place among the readings");
        Refusal.Unless(given.ModelId.Length == 0 || given.ModelId == inspected.ModelId, "spec.model_id", KeepsItsGaps);
        Refusal.Unless(
            given.Template is null || given.Template.Name == inspected.Template?.Name,
            "spec.template",
            $"a follow-up keeps the fasteners of run {runId}, and takes no other template");
        Uncertainty errors = inspected.Uncertainty.Clone();
        errors.MergeFrom(given.Uncertainty ?? new());
        Refusal.Unless(
            errors.Equals(inspected.Uncertainty),
            "spec.uncertainty",
            $"a follow-up keeps the errors of run {runId}, under which its readings were weighed");
    }
}
