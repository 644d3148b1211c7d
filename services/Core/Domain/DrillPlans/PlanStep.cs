namespace FixtureMesh.Domain;

/// <summary>Each has the same name and number in the API.</summary>
public enum PlanAction
{
    Fasten = 1,
    Drill,
    Remove,
}

/// <summary>One step of a drill plan.</summary>
public readonly record struct PlanStep(PlanAction Action, int Hole)
{
    public bool Drills => Action == PlanAction.Drill;

    public static PlanStep Fasten(int hole) => new(PlanAction.Fasten, hole);

    public static PlanStep Drill(int hole) => new(PlanAction.Drill, hole);

    public static PlanStep Remove(int hole) => new(PlanAction.Remove, hole);
}

/// <summary>What a list of steps costs a fitter.</summary>
public static class PlanEffort
{
    public static int CountOf(this IEnumerable<PlanStep> steps, PlanAction action) =>
        steps.Count(step => step.Action == action);

    /// <summary>Each step's stage, from 1. A stage removes and fastens, and then drills.</summary>
    public static int[] StageNumbers(this IReadOnlyList<PlanStep> steps)
    {
        int[] stages = new int[steps.Count];
        int stage = 1;
        for (int step = 0; step < stages.Length; step++)
        {
            if (step > 0 && steps[step - 1].Drills && !steps[step].Drills)
                stage++;
            stages[step] = stage;
        }

        return stages;
    }

    public static int Stages(this IReadOnlyList<PlanStep> steps) => steps.StageNumbers().LastOrDefault();

    public static int MostInPlace(this IEnumerable<PlanStep> steps)
    {
        (int inPlace, int most) = (0, 0);
        foreach (PlanStep step in steps.Where(step => !step.Drills))
        {
            inPlace += step.Action == PlanAction.Fasten ? 1 : -1;
            most = Math.Max(most, inPlace);
        }

        return most;
    }
}
