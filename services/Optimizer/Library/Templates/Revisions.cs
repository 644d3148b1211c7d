using FixtureMesh.History.Inspections;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Templates;

/// <summary>What a revision keeps of its run, and what it then gives to a request.</summary>
internal static class Revisions
{
    public static TemplateRevision Of(Run run, Joint joint)
    {
        IList<string> holes = run.DrillPlan?.Pilots ?? run.Layout;
        Dictionary<string, Hole> byId = joint.Holes.ToDictionary(hole => hole.Id);
        IEnumerable<string> followed =
            run.Spec.Observed.Select(prior => SealedInspection.PartsOf(prior.InspectionId)!.Value.RunId);
        return new TemplateRevision
        {
            JointName = run.JointName,
            RunId = run.RunId,
            RunHeadHash = run.HeadHash,
            IsPlan = run.DrillPlan is not null,
            Holes = { holes },
            Places = { holes.Select(id => joint.PlaceOf(byId[id])) },
            Sequence = { run.Sequence },
            Target = TargetOf(run),
            TargetText = run.Assessment.Target,
            StructureId = joint.StructureId(),
            RestsOn = { followed.Prepend(run.RunId).Distinct() },
        };
    }

    /// <summary>Fills in what a request leaves open. The rules of both hold.</summary>
    public static RunSpec ApplyTo(this TemplateRevision revision, RunSpec given)
    {
        RunSpec approved = revision.Target, spec = given.Clone();
        spec.Template = new() { Name = revision.Name, Revision = revision.Revision, ApprovalHash = revision.Hash };
        spec.Template.Sequence.AddRange(revision.Sequence);
        spec.Criterion = approved.Criterion.Clone();
        spec.Criterion.MergeFrom(given.Criterion ?? new());
        if (given.TargetDefectProbability == 0 && spec.Criterion.Objective == approved.Criterion.Objective)
            spec.TargetDefectProbability = approved.TargetDefectProbability;
        spec.MinSpacing = given.MinSpacing != 0 ? given.MinSpacing : approved.MinSpacing;
        spec.Forbidden.AddRange([.. approved.Forbidden.Except(given.Forbidden)]);
        spec.Required.Clear();
        spec.Required.AddRange((revision.IsPlan ? approved.Required : revision.Holes).Union(given.Required));
        TakeErrors(spec, approved);
        if (revision.IsPlan)
            spec.Fasteners = given.Fasteners != 0 ? given.Fasteners : approved.Fasteners;
        else
            TakeCount(spec, revision);
        return spec;
    }

    /// <summary>In what a completed request asks less than the revision was approved with.</summary>
    public static IEnumerable<string> EasedIn(this TemplateRevision revision, RunSpec spec)
    {
        RunSpec approved = revision.Target;
        (Criterion was, Criterion now) = (approved.Criterion, spec.Criterion);
        (Uncertainty errors, Uncertainty allowed) = (approved.Uncertainty ?? new(), spec.Uncertainty ?? new());
        static bool IsRaised(double limit, double now) => limit > 0 && now > limit;
        (bool IsEased, string What)[] parts =
        [
            (now.Tolerance > was.Tolerance, Changed("tolerance", was.Tolerance, now.Tolerance, " mm")),
            (now.Objective != was.Objective, "its objective is not the approved one"),
            (spec.TargetDefectProbability > approved.TargetDefectProbability,
                Changed("share of defects", approved.TargetDefectProbability, spec.TargetDefectProbability)),
            (now.DrillThrust < was.DrillThrust, Changed("drill thrust", was.DrillThrust, now.DrillThrust, " N")),
            (now.PressureFoot != was.PressureFoot, Changed("pressure foot", was.PressureFoot, now.PressureFoot, " N")),
            (now.CheckForce != was.CheckForce, Changed("check force", was.CheckForce, now.CheckForce, " N")),
            (IsRaised(was.MaxContactForce, now.MaxContactForce),
                Changed("limit on the contact force", was.MaxContactForce, now.MaxContactForce, " N")),
            (IsRaised(was.MaxPressure, now.MaxPressure),
                Changed("limit on the pressure", was.MaxPressure, now.MaxPressure, " MPa")),
            (IsRaised(was.MaxPullUp, now.MaxPullUp),
                Changed("limit on the pull-up", was.MaxPullUp, now.MaxPullUp, " N/mm")),
            (IsRaised(was.MaxStrain, now.MaxStrain)
                || now.PartMaxStrain.Any(part =>
                    IsRaised(was.PartMaxStrain.GetValueOrDefault(part.Key, was.MaxStrain), part.Value)),
                "it allows more strain than was approved"),
            (spec.MinSpacing < approved.MinSpacing,
                Changed("least spacing", approved.MinSpacing, spec.MinSpacing, " mm")),
            (allowed.GapUncertainty < errors.GapUncertainty || allowed.ForceScatter < errors.ForceScatter
                || allowed.StiffnessScatter < errors.StiffnessScatter || (errors.GapFromFit && !allowed.GapFromFit)
                || (errors.GapUncertainty > 0 && allowed.CorrelationLength > errors.CorrelationLength),
                "it allows for less error than was approved"),
            (spec.HasConfidence && spec.Confidence < approved.Confidence,
                Changed("confidence", approved.Confidence, spec.Confidence)),
        ];
        return parts.Where(part => part.IsEased).Select(part => part.What);
    }

    /// <summary>
    /// A run that begins at the approved steps judges just those, unless it is given a budget to search.
    /// </summary>
    public static void KeepApprovedSteps(this RunSpec spec, Joint joint)
    {
        bool isAtThem = spec.Start.Count > 0 && spec.Template?.Sequence.Equals(spec.Start) == true;
        if (isAtThem && spec is { MaxSolves: 0, TimeLimitSeconds: 0, MinFasteners: false })
            spec.MaxSolves = Math.Max(1, joint.Samples.Count - spec.HoldOut);
    }

    private static string Changed(string what, double approved, double now, string unit = "") =>
        $"its {what} is {now}{unit}, and {approved}{unit} was approved";

    private static RunSpec TargetOf(Run run)
    {
        RunSpec spec = run.Spec;
        var target = new RunSpec
        {
            Criterion = run.CriterionOfResult(),
            TargetDefectProbability = spec.TargetDefectProbability,
            Forbidden = { spec.Forbidden },
            MinSpacing = spec.MinSpacing,
            Uncertainty = spec.Uncertainty,
            InspectionPoints = spec.InspectionPoints,
        };
        if (spec.HasConfidence)
            target.Confidence = spec.Confidence;
        if (spec.DrillPlan is null)
            return target;

        target.Fasteners = spec.Fasteners;
        target.Required.AddRange(spec.Required);
        return target;
    }

    private static void TakeErrors(RunSpec spec, RunSpec approved)
    {
        if (approved.Uncertainty?.Clone() is not Uncertainty errors)
            return;

        // A length or a fit belongs to the gap's error that it came with.
        if (spec.Uncertainty is { HasGapUncertainty: true, HasGapFromFit: false })
            errors.ClearGapFromFit();
        errors.MergeFrom(spec.Uncertainty ?? new());
        if (errors.GapUncertainty == 0 && spec.Uncertainty?.HasCorrelationLength != true)
            errors.ClearCorrelationLength();
        spec.Uncertainty = errors;
        if (spec.ToUncheckedAssurance() is null)
            return;

        if (!spec.HasConfidence && approved.HasConfidence)
            spec.Confidence = approved.Confidence;
        spec.InspectionPoints = spec.InspectionPoints != 0 ? spec.InspectionPoints : approved.InspectionPoints;
    }

    /// <summary>
    /// A search for the fewest knows no shims, and tightens no fastener twice. Such a layout keeps its count.
    /// </summary>
    private static void TakeCount(RunSpec spec, TemplateRevision revision)
    {
        int repeats = Math.Max(0, revision.Sequence.Count - revision.Holes.Count);
        if (spec is { Fasteners: 0, MinFasteners: false })
        {
            spec.MinFasteners = repeats == 0 && !spec.Criterion.Shims();
            spec.Fasteners = spec.MinFasteners ? 0 : spec.Required.Count;
        }

        // Only this method adds its steps after the approved ones.
        if (revision.Sequence.Count > 0 && repeats == 0 && spec is { Method: "", Steps: 0 } && !spec.Criterion.Shims())
            spec.Method = "greedy";
        if (spec.MinFasteners || repeats == 0 || spec.Steps != 0)
            return;

        spec.Steps = spec.Fasteners + repeats;
        if (spec.Start.Count == 0 && spec.Fasteners == revision.Holes.Count)
            spec.Start.AddRange(revision.Sequence);
    }
}
