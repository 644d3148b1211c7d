using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.DrillPlans;

/// <summary>A drill plan, for people and for programs.</summary>
internal static class DrillPlanOutput
{
    public static void Print(Run run, Terminal terminal)
    {
        terminal.WriteFacts(
        [
            .. VerdictText.Facts(run),
            ("", ""),
            ("Joint", run.JointName),
            .. Facts(run.DrillPlan),
            (run.Spec.DrillPlan.Check.Count > 0 ? "Checked" : "Search", ResultText.Effort(run)),
            ("Run", run.RunId),
            .. ResultText.LabelFacts(run.Spec.Labels),
            .. ResultText.ReceiptFacts(run),
        ]);
        terminal.WriteLine();
        terminal.WriteFacts(StageFacts(run.DrillPlan));
    }

    public static IEnumerable<(string, string)> Facts(DrillPlan? plan)
    {
        if (plan is null)
            yield break;
        yield return ("Plan", $"{Words.Count(plan.Drillings, "hole")} drilled; {PlanText.Effort(plan)}");
        yield return ("Pilots", plan.Pilots.Count > 0 ? string.Join(",", plan.Pilots) : "none");
        if (plan.Undrilled.Count > 0)
            yield return ("Undrilled", string.Join(",", plan.Undrilled));
    }

    public static string Progress(DrillPlan plan) =>
        $"best plan {Words.Count(plan.Fastenings, "fastening")}, {Words.Count(plan.Undrilled.Count, "hole")} undrilled";

    /// <summary>What an iteration did.</summary>
    public static string Line(PlanTried tried, RunStarted request)
    {
        IList<PlanAction> actions = (tried.Scored?.Steps ?? tried.Stretch?.Steps ?? new()).Actions;
        string steps = $"{Words.Count(actions.Count(action => action == PlanAction.Fasten), "fastening")} and "
            + $"{Words.Count(actions.Count(action => action == PlanAction.Drill), "hole")} drilled";
        string givenUp =
            tried.Stretch?.GivenUp is [_, ..] holes ? $", gave up {Words.Some(request.HoleIdsOf(holes))}" : "";
        string fault = tried.Scored?.Fault is { } first ? $", but {PlanText.Fault(first, request.Spec)}" : "";
        string draws = tried.Scored is { Draws: > 0 } plan
            ? $", safe on {plan.Conforming:N0} of {plan.Draws:N0} simulated aircraft"
            : "";
        return $"{tried.Reason}: {steps}{givenUp}{fault}{draws}";
    }

    /// <summary>A listing has no steps, and so no "plan".</summary>
    public static void WriteDrillPlan(this Utf8JsonWriter json, DrillPlan? plan, string name = "plan")
    {
        if (plan is null)
            return;
        if (plan.Steps.Count > 0 || plan.Stages == 0)
            json.WriteObjects(name, plan.Steps, json.WriteStep);
        json.WriteStrings("pilots", plan.Pilots);
        json.WriteStrings("undrilled", plan.Undrilled);
        json.WriteStrings("morePilots", plan.MorePilots);
        json.WriteNumber("fastenings", plan.Fastenings);
        json.WriteNumber("stages", plan.Stages);
        json.WriteNumber("mostInPlace", plan.MostInPlace);
        json.WriteOptional("maxDrillingGap", plan.Worst is null ? null : plan.Measures.MaxDrillingGap);
        json.WriteOptional("peakContactForce", plan.Measures.PeakContactForce);
        if (plan.Measures.HasMaxStrain)
            json.WriteNumber("maxStrain", plan.Measures.MaxStrain);
        if (plan.Measures.HasMaxPressure)
            json.WriteNumber("maxPressure", plan.Measures.MaxPressure);
        json.WriteFault("fault", plan.Fault);
        json.WriteFault("worstStep", plan.Worst);
    }

    public static void WriteTried(this Utf8JsonWriter json, PlanTried tried, RunStarted request)
    {
        PlanSteps steps = tried.Scored?.Steps ?? tried.Stretch?.Steps ?? new();
        json.WriteString("step", tried.Phase);
        json.WriteString("reason", tried.Reason);
        json.WriteString("decision", Line(tried, request));
        json.WriteBoolean("triesMorePilots", tried.TriesMorePilots);
        json.WriteObjects(
            "steps",
            steps.Actions.Zip(
                request.HoleIdsOf(steps.Holes), (action, hole) => new PlanStep { Action = action, Hole = hole }),
            json.WriteStep);
    }

    public static void WritePlanSpec(this Utf8JsonWriter json, DrillPlanSpec? plan)
    {
        if (plan is null)
            return;
        json.WriteStrings("pilots", plan.Pilots);
        json.WriteBoolean("minPilots", plan.MinPilots);
        json.WriteBoolean("check", plan.Check.Count > 0);
    }

    private static IEnumerable<(string, string)> StageFacts(DrillPlan plan) =>
        from stage in plan.Steps.GroupBy(step => step.Stage)
        from task in PlanText.Tasks(stage).Index()
        let label = task.Index == 0 ? $"Stage {stage.Key}" : ""
        select (label, $"{Names.Of(task.Item.Action)} {string.Join(", ", task.Item.Holes)}");

    private static void WriteStep(this Utf8JsonWriter json, PlanStep step)
    {
        json.WriteString("action", Names.Of(step.Action));
        json.WriteString("hole", step.Hole);
        if (step.Stage > 0)
            json.WriteNumber("stage", step.Stage);
        if (step.HasGap)
            json.WriteOptional("gap", step.Gap);
    }

    private static void WriteFault(this Utf8JsonWriter json, string name, StepFault? fault)
    {
        if (fault is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteObject(name, () =>
        {
            json.WriteNumber("step", fault.Step);
            json.WriteString("kind", fault.Kind == StepFaultKind.Unspecified ? null : Names.Of(fault.Kind));
            json.WriteString("hole", fault.Hole);
            json.WriteOptional("figure", fault.Sample.Length > 0 ? fault.Figure : null);
            json.WriteTextOrNull("sample", fault.Sample);
            json.WriteTextOrNull("otherHole", fault.OtherHole);
        });
    }
}
