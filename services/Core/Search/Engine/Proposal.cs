using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

public enum Rule
{
    /// <summary>Takes the lowest merit below the threshold.</summary>
    Lowest,

    /// <summary>Takes the first merit below the threshold, and need not score the candidates after it.</summary>
    First,
}

/// <summary>
/// Candidates, and the rule that will choose among them. A method fixes both before any score is known, so an auditor
/// can check each decision from the record without knowing the method.
/// </summary>
/// <param name="Step">The method's name for this kind of iteration.</param>
/// <param name="Reason">Why these candidates and this threshold, for people.</param>
public sealed record Proposal(string Step, string Reason, Layout Base, IReadOnlyList<Move> Moves)
{
    /// <summary>Merits closer than this are equal, and the earlier candidate wins. It is well above the solver's noise.</summary>
    public const double Tie = 1e-9;

    /// <summary>Keeps an iteration's event under the size that every event store takes.</summary>
    internal const int MostRecordedHoles = 20_000;

    public Rule Rule { get; init; }

    /// <summary>The merit to beat.</summary>
    public double Threshold { get; init; } = double.PositiveInfinity;

    /// <summary>Makes merits from the smooth guide instead of the objective.</summary>
    public bool IsGuided { get; init; }

    /// <summary>Added to the merits: one per move, or none.</summary>
    public IReadOnlyList<double> Handicaps { get; init; } = [];

    /// <summary>The base's own value, if the method knows it. It tells an auditor what a move gained.</summary>
    public double? BaseValue { get; init; }

    public int Track { get; init; }

    /// <summary>Stands in for the moves. Once it is scanned, the moves hold its best layout, if one is below the threshold.</summary>
    public LayoutRange? Range { get; init; }

    /// <summary>Stands in for the moves. Once it is searched, the one move is that of all the patches together.</summary>
    public PatchPlan? Patches { get; init; }

    internal int Size => Range?.Count ?? (Patches is null ? Moves.Count : 1);

    public double HandicapOf(int index) => Handicaps.Count > 0 ? Handicaps[index] : 0;

    public double MeritOf(int index, Trial trial) => (IsGuided ? trial.Guide : trial.Value) + HandicapOf(index);

    /// <summary>The index of the candidate that the rule takes, or null.</summary>
    public int? Choose(IReadOnlyList<Trial> trials)
    {
        int? chosen = null;
        double bar = Threshold;
        for (int i = 0; i < trials.Count && (chosen is null || Rule == Rule.Lowest); i++)
        {
            if (!trials[i].IsAbandoned && MeritOf(i, trials[i]) < bar)
                (chosen, bar) = (i, MeritOf(i, trials[i]) - Tie);
        }

        return chosen;
    }

    /// <summary>The most solves that scoring it can take.</summary>
    internal long MostSolves(int samples) => (long)Size * samples + (Patches is null ? 0 : (long)Patches.Patches.Count * Patches.Solves);

    /// <summary>As much of it as surely fits a budget, or null.</summary>
    internal Proposal? Within(long solves, int samples) =>
        MostSolves(samples) <= solves ? this
        : Patches is null ? solves < samples ? null : Take((int)(solves / samples))
        : (solves - samples) / Patches.Patches.Count is long each && each >= samples ? this with { Patches = Patches with { Solves = (int)each } } : null;

    internal Proposal Take(int count) =>
        count >= Size ? this
        : Range is not null ? this with { Range = Range with { Count = count } }
        : this with { Moves = [.. Moves.Take(count)], Handicaps = [.. Handicaps.Take(count)] };
}
