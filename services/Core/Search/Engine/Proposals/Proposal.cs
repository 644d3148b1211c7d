using FixtureMesh.Domain;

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
internal sealed record Scored(Trial[] Trials, Measures[] Measures, long Solves, bool IsCutShort);

/// <summary>
/// Candidates, and the rule that will choose among them. A method fixes both before any score is known, so an auditor
/// can check each decision from the record without knowing the method.
/// </summary>
/// <param name="Phase">The method's name for this kind of iteration.</param>
/// <param name="Reason">Why these candidates and this threshold, for people.</param>
public abstract record Proposal(string Phase, string Reason, Layout Base)
{
    /// <summary>Merits closer than this are equal, and the earlier candidate wins. It is well above the solver's noise.</summary>
    public const double Tie = 1e-9;

    /// <summary>Keeps an iteration's event under the size that every event store takes.</summary>
    internal const int MostRecordedHoles = 20_000;

    public Rule Rule { get; init; }

    /// <summary>The merit to beat.</summary>
    public double Threshold { get; init; } = double.PositiveInfinity;

    /// <summary>Compares the smooth guides in place of the merits.</summary>
    public bool IsGuided { get; init; }

    /// <summary>The base's own merit, if the method knows it. It tells an auditor what a move gained.</summary>
    public double? BaseMerit { get; init; }

    public int Track { get; init; }

    /// <summary>The rules that are set aside, to learn whether they are the obstacle.</summary>
    public ShopRule Waived { get; init; }

    /// <summary>Null if its candidates are scored on the request's own samples and errors.</summary>
    public Scenario? Scenario { get; init; }

    /// <summary>
    /// The one that its candidates are shimmed with, if the request leaves that to the search. Else 0.
    /// </summary>
    public double CheckForce { get; init; }

    public double HandicappedMerit(Trial trial) => (IsGuided ? trial.Guide : trial.Merit) + trial.Handicap;

    /// <summary>The index of the candidate that the rule takes, or null.</summary>
    public int? Choose(IReadOnlyList<Trial> trials)
    {
        int? chosen = null;
        double bar = Threshold;
        for (int i = 0; i < trials.Count && (chosen is null || Rule == Rule.Lowest); i++)
        {
            if (!trials[i].IsAbandoned && HandicappedMerit(trials[i]) < bar)
                (chosen, bar) = (i, HandicappedMerit(trials[i]) - Tie);
        }

        return chosen;
    }

    /// <summary>The most solves that scoring it can take.</summary>
    internal abstract long MostSolves(int samples);

    /// <summary>Scores as much of it as a number of solves allows. Returns null if that is nothing.</summary>
    internal abstract Task<Scored?> ScoreAsync(
        ILayoutScorer scorer, SearchRequest request, long budget, CancellationToken cancellation);

    /// <summary>Whether a recorded iteration answers this very proposal. Only the wording may differ.</summary>
    internal bool IsAnsweredBy(Iteration recorded)
    {
        Proposal other = recorded.Proposal;
        return Base.Equals(other.Base) && (Phase, Rule, Threshold) == (other.Phase, other.Rule, other.Threshold)
            && (IsGuided, BaseMerit, Track, Waived) == (other.IsGuided, other.BaseMerit, other.Track, other.Waived)
            && (Scenario, CheckForce) == (other.Scenario, other.CheckForce) && HasCandidatesOf(recorded);
    }

    private protected abstract bool HasCandidatesOf(Iteration recorded);

    private protected Trial TrialOf(Move move, Score score, double handicap = 0) =>
        new(move, score.Merit, IsGuided ? score.Guide : 0, handicap, score.IsAbandoned);
}
