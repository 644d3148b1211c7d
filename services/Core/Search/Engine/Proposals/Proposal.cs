using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

public enum Rule
{
    /// <summary>Takes the lowest merit below the threshold.</summary>
    Lowest,

    /// <summary>Takes the first merit below the threshold, and need not score the candidates after it.</summary>
    First,
}

/// <summary>What the solver made of a proposal.</summary>
/// <param name="Measures">One per trial.</param>
internal sealed record Scored(Trial[] Trials, Measures[] Measures, long Solves);

/// <summary>
/// Candidates, and the rule that will choose among them. A method fixes both before any score is known, so an auditor
/// can check each decision from the record without knowing the method.
/// </summary>
/// <param name="Step">The method's name for this kind of iteration.</param>
/// <param name="Reason">Why these candidates and this threshold, for people.</param>
public abstract record Proposal(string Step, string Reason, Layout Base)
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

    /// <summary>The base's own value, if the method knows it. It tells an auditor what a move gained.</summary>
    public double? BaseValue { get; init; }

    public int Track { get; init; }

    public double MeritOf(Trial trial) => (IsGuided ? trial.Guide : trial.Value) + trial.Handicap;

    /// <summary>The index of the candidate that the rule takes, or null.</summary>
    public int? Choose(IReadOnlyList<Trial> trials)
    {
        int? chosen = null;
        double bar = Threshold;
        for (int i = 0; i < trials.Count && (chosen is null || Rule == Rule.Lowest); i++)
        {
            if (!trials[i].IsAbandoned && MeritOf(trials[i]) < bar)
                (chosen, bar) = (i, MeritOf(trials[i]) - Tie);
        }

        return chosen;
    }

    /// <summary>The most solves that scoring it can take.</summary>
    internal abstract long MostSolves(int samples);

    /// <summary>As much of it as surely fits a budget, or null.</summary>
    internal Proposal? Within(long solves, int samples) =>
        MostSolves(samples) <= solves ? this : CutTo(solves, samples);

    internal abstract Task<Scored> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, CancellationToken cancellation);

    /// <summary>Whether a recorded iteration with the same base answers this proposal.</summary>
    internal abstract bool IsAnsweredBy(Iteration recorded);

    /// <summary>A smaller proposal for a budget that this one may exceed, or null.</summary>
    private protected abstract Proposal? CutTo(long solves, int samples);

    private protected Trial TrialOf(Move move, Score score, double handicap = 0) =>
        new(move, score.Value, IsGuided ? score.Guide : 0, handicap, score.IsAbandoned);
}
