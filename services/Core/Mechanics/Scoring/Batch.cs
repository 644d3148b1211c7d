using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>Layouts to score, as moves from one base. Each score depends on the base, its own move and the settings alone.</summary>
/// <param name="Samples">The gap samples that count.</param>
public sealed record Batch(Layout Base, IReadOnlyList<Move> Moves, Criterion Criterion, IReadOnlyList<int> Samples)
{
    /// <summary>A layout is abandoned, with samples unsolved, once its merit is known to be above this.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>Applies the cutoff to the guide instead of the merit.</summary>
    public bool IsGuided { get; init; }

    internal bool IsOverCutoff(in Score score) =>
        score.Solves > 0 && (IsGuided ? score.Guide : score.Merit) > Cutoff;
}
