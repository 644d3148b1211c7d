namespace FixtureMesh.Domain;

/// <summary>
/// What acts on the fastened joint while it is measured. The basic measures are always taken at rest.
/// </summary>
public abstract record LoadCase
{
    /// <summary>Only the fasteners act.</summary>
    public static LoadCase AtRest { get; } = new Resting();

    /// <summary>The gap that this case gives.</summary>
    public abstract GapKind Gap { get; }

    private sealed record Resting : LoadCase
    {
        public override GapKind Gap => GapKind.AtRest;
    }
}

/// <summary>A gap that a tolerance can apply to, and its measures.</summary>
public sealed class GapKind(Measure largest, Measure failureRate)
{
    public static GapKind AtRest { get; } = new(Measure.MaxGap, Measure.AssemblyFailureRate);

    public Measure Largest => largest;

    /// <summary>The share of the samples in which it exceeds the tolerance.</summary>
    public Measure FailureRate => failureRate;

    /// <summary>
    /// The kind that some measures were judged by. A load case gives its failure rate only if the tolerance applies to
    /// its gap.
    /// </summary>
    public static GapKind JudgedIn(in Measures measures)
    {
        for (int index = Objective.All.Count - 1; index > 0; index--)
        {
            if (!Objective.All[index].IsJudgedAtRest && measures.Has(Objective.All[index].Gap.FailureRate))
                return Objective.All[index].Gap;
        }

        return AtRest;
    }

    /// <summary>
    /// The solver alone says which gaps exceed the tolerance. To compare the largest gap would be a second rule.
    /// </summary>
    public bool IsClosedIn(in Measures measures) => measures[FailureRate] == 0;
}
