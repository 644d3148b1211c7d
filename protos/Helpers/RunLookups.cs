namespace FixtureMesh.V1;

/// <summary>Look-ups that a run's messages leave to their reader.</summary>
public static class RunLookups
{
    /// <summary>The method of a run that plans the drilling.</summary>
    public const string PlanMethod = "drill-plan";

    /// <summary>Null if all its revisions are withdrawn.</summary>
    public static TemplateRevision? Current(this Template template) =>
        template.Revisions.FirstOrDefault(revision => revision.Revision == template.CurrentRevision);

    /// <summary>The ids of the holes to tighten, in order.</summary>
    public static IList<string> Steps(this Run run) => run.Sequence.Count > 0 ? run.Sequence : run.Layout;

    /// <summary>Its steps as a solver takes them.</summary>
    public static Layout LayoutOn(this Run run, Joint joint) =>
        new() { Holes = { new HoleIndex(joint).FindSteps(run.Steps()) } };

    /// <summary>Those of its layout or of its drill plan. Null if it has neither.</summary>
    public static Measures? JudgedMeasures(this Run run) => run.Measures ?? run.DrillPlan?.Measures;

    /// <summary>That of its result: the request's, with the check force that the run has chosen.</summary>
    public static Criterion CriterionOfResult(this Run run) => run.Measures is { HasCheckForce: true } measures
        ? new Criterion(run.Spec.Criterion) { CheckForce = measures.CheckForce }
        : run.Spec.Criterion;

    /// <summary>The steps that were done before the run: those of its inspection, or else of its measurement.</summary>
    public static IList<string> StepsInPlace(this RunSpec spec, IList<string> measuredWith) =>
        spec.Observed.LastOrDefault()?.Steps ?? measuredWith;

    /// <inheritdoc cref="StepsInPlace(RunSpec, IList{string})"/>
    public static IList<string> StepsInPlace(this Run run) =>
        (run.Spec ?? new()).StepsInPlace(run.Gaps?.MeasuredWith ?? []);

    /// <summary>
    /// The steps that are left for a fitter to do, counted from 1. A repeat tightens a fastener again.
    /// </summary>
    public static IEnumerable<(int Number, Hole Hole, bool IsRepeat)> StepsOn(this Run run, Joint joint)
    {
        Dictionary<string, Hole> holes = joint.Holes.ToDictionary(hole => hole.Id);
        (IList<string> steps, IList<string> done) = (run.Steps(), run.StepsInPlace());
        return steps.Index()
            .Where(step => run.Sequence.Count > 0 ? step.Index >= done.Count : !done.Contains(step.Item))
            .Select((step, left) => (left + 1, holes[step.Item], steps.IndexOf(step.Item) < step.Index));
    }

    /// <summary>
    /// Whether a run has ended with a layout, and recorded no worst place. GetRunRequest.locate_worst solves for it.
    /// </summary>
    public static bool LacksWorstPlace(this Run run) =>
        run is { Measures: not null, State: not (RunState.Queued or RunState.Running) } && run.Findings?.Worst is null;

    /// <summary>The holes as the solver takes them: for elastic fasteners, the steps.</summary>
    public static IReadOnlyList<int> Steps(this Standing best) => best.Sequence?.Holes ?? best.Holes;

    /// <summary>The ids of a layout's holes. Elastic fasteners come in the order of their first steps.</summary>
    public static IEnumerable<string> LayoutOf(this RunStarted started, Standing? best) =>
        started.HoleIdsOf(best?.Steps().Distinct());

    public static IEnumerable<string> SequenceOf(this RunStarted started, Standing? best) =>
        started.HoleIdsOf(best?.Sequence?.Holes);

    /// <summary>The ids of holes that a run's events give by index. An index that the joint lacks is "?".</summary>
    public static IEnumerable<string> HoleIdsOf(this RunStarted started, IEnumerable<int>? holes) =>
        (holes ?? []).Select(hole => started.HoleIds.ElementAtOrDefault(hole) ?? "?");
}
