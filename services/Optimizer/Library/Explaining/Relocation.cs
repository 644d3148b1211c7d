using FixtureMesh.Domain;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>The search for one fastener's best other hole.</summary>
/// <param name="Moves">Those to try, the likeliest first.</param>
/// <param name="Allowed">How many the rules allow.</param>
internal sealed record Relocation(Move[] Moves, int Allowed)
{
    /// <summary>Merits that differ by less are equal, and the earlier move wins.</summary>
    private const double Tie = 1e-9;

    /// <summary>Null while every move exceeds a limit.</summary>
    public (int Hole, Score Score)? Best { get; private set; }

    public double Cutoff => Best?.Score.Merit - Tie ?? Violation.LeastMerit;

    public void Consider(Move move, Score score)
    {
        if (!score.IsAbandoned && score.Merit < Cutoff)
            Best = (move.Add[0], score);
    }
}
