using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;

namespace FixtureMesh.Optimizer.Templates;

/// <summary>Fills in and checks the request for a run that works from a template.</summary>
internal sealed class TemplateRuns(TemplateBook book, RunLog runs, InspectedRuns inspected)
{
    private const string Field = "spec.template";

    /// <summary>In mm. A hole that has moved further is another hole.</summary>
    private const double SamePlace = 1;

    /// <summary>Returns any other request as it is. A follow-up has the template of the run that it follows.</summary>
    /// <param name="earlier">What a run with the request's id has used. A repeated request still means that.</param>
    public async Task<RunSpec?> CompleteAsync(RunSpec? given, TemplateUse? earlier, CancellationToken cancellation)
    {
        if (given is not { Template: TemplateUse asked, After.Length: 0 })
            return given;

        bool isRepeated = earlier?.Name == asked.Name && (asked.Revision == 0 || asked.Revision == earlier.Revision);
        TemplateRevision revision = (isRepeated ? await book.FindAsync(earlier!, cancellation) : null)
            ?? await RequireCurrentAsync(asked, cancellation);
        RunSpec spec = revision.ApplyTo(given);
        Refusal.Unless(
            revision.IsPlan || given.Fasteners == 0 || given.Fasteners >= revision.Holes.Count,
            "spec.fasteners",
            $"template {asked.Name} alone has {Words.Count(revision.Holes.Count, "fastener")}");
        bool asksForAPlan = given.DrillPlan is not null || given.Method == RunLookups.PlanMethod;
        Refusal.Unless(
            revision.IsPlan || !asksForAPlan, Field, $"template {asked.Name} is a layout, and no drill plan");
        if (revision.IsPlan)
            spec.DrillPlan = await PlanOfAsync(revision, given.DrillPlan ?? new(), cancellation);
        return spec;
    }

    /// <summary>Refuses a joint that is not the template's. Returns what its user should know besides.</summary>
    public async Task<List<string>> CheckAsync(RunSpec spec, Joint joint, CancellationToken cancellation)
    {
        if (spec.Template is null || await book.FindAsync(spec.Template, cancellation) is not { } revision)
            return [];

        RequireItsJoint(revision, joint);
        List<string> doubts = [];
        string template = $"template {revision.Name}";
        if (joint.StructureId() != revision.StructureId)
            doubts.Add($"{template} was approved on another model of this joint, with other parts, holes or forces");
        if (await DoubtOfAsync(revision, cancellation) is string doubt)
            doubts.Add(doubt);
        return doubts;
    }

    /// <summary>In what a completed request asks less than its template was approved with.</summary>
    public async Task<IEnumerable<string>> DeparturesOfAsync(RunSpec spec, CancellationToken cancellation) =>
        spec.Template is null ? [] : (await book.FindAsync(spec.Template, cancellation))?.EasedIn(spec) ?? [];

    public async Task<string?> DoubtOfAsync(TemplateRevision revision, CancellationToken cancellation) =>
        await inspected.FailureOfAsync(revision.RunId, cancellation) is string failure
            ? $"run {revision.RunId}, which template {revision.Name} comes from, has since failed an "
                + $"inspection: {failure}"
            : null;

    private static void RequireItsJoint(TemplateRevision revision, Joint joint)
    {
        Refusal.Unless(
            joint.Name == revision.JointName,
            Field,
            $"template {revision.Name} is for the joint '{revision.JointName}', and this is '{joint.Name}'. If they "
            + "are one joint, give its file that name");
        Dictionary<string, Hole> holes = joint.Holes.ToDictionary(hole => hole.Id);
        foreach ((string id, Vector approved) in revision.Holes.Zip(revision.Places))
        {
            Refusal.Unless(holes.ContainsKey(id), Field, $"this joint has no hole {id}, which {revision.Name} fastens");
            Vector now = joint.PlaceOf(holes[id]);
            double moved = double.Hypot(double.Hypot(now.X - approved.X, now.Y - approved.Y), now.Z - approved.Z);
            Refusal.Unless(
                moved <= SamePlace, Field,
                    $"hole {id} is {moved:F1} mm from where it was when {revision.Name} was approved");
        }
    }

    private async Task<TemplateRevision> RequireCurrentAsync(TemplateUse asked, CancellationToken cancellation)
    {
        Template template = await book.RequireAsync(asked.Name, Field, cancellation);
        TemplateRevision? meant = asked.Revision == 0
            ? template.Current() ?? template.Revisions[^1]
            : template.Revisions.FirstOrDefault(revision => revision.Revision == asked.Revision);
        Refusal.Unless(meant is not null, Field, $"template {asked.Name} has no revision {asked.Revision}");
        if (meant.Withdrawal is not null)
            throw Refusal.Invalid(Field, RecordText.Of(meant));

        Refusal.Unless(
            meant.Revision == template.CurrentRevision,
            Field,
            $"revision {meant.Revision} of template {asked.Name} has been replaced by revision "
            + $"{template.CurrentRevision}");
        if (await book.DistrustOfAsync(meant, cancellation) is string distrust)
            throw Refusal.Invalid(Field, $"template {asked.Name} must be approved again: {distrust}");
        return meant;
    }

    /// <summary>The approved steps are judged on this aircraft, and never changed.</summary>
    private async Task<DrillPlanSpec> PlanOfAsync(
        TemplateRevision revision, DrillPlanSpec given, CancellationToken cancellation)
    {
        RunSnapshot? source = await runs.FindAsync(revision.RunId, cancellation);
        if (source?.Head.Hash != revision.RunHeadHash)
            throw new UnreadableHistoryException(
                $"run {revision.RunId} is not the one that {revision.Name} comes from");

        IEnumerable<PlanStep> steps =
            source.ToRun().DrillPlan.Steps.Select(step => new PlanStep { Action = step.Action, Hole = step.Hole });
        var plan = new DrillPlanSpec { Pilots = { revision.Holes }, Check = { steps } };
        Refusal.Unless(
            given.Equals(new DrillPlanSpec()) || given.Equals(plan),
            Field,
            $"template {revision.Name} has its own pilots and steps, so give none");
        return plan;
    }
}
