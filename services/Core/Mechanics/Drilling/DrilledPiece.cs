using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Drilling;

/// <summary>
/// Scores one piece of a batch under the drill. The samples and holes that were worst for the base go first, and a
/// candidate stops at the first hole that puts it over the cutoff.
/// </summary>
/// <param name="ofBase">The base's tables, one for each of the batch's samples.</param>
internal sealed class DrilledPiece(Workspace workspace, Batch batch, DrillTable[] ofBase)
{
    private readonly ContactCondition _condition = workspace.Condition;

    public Score[] Score(Move[] moves)
    {
        var tallies = new Tally[moves.Length];
        int[]?[] holes = new int[moves.Length][];
        foreach (int place in Enumerable.Range(0, ofBase.Length).OrderByDescending(at => ofBase[at].Tally.Smooth))
        {
            for (int i = 0; i < moves.Length; i++)
            {
                if (batch.IsOverCutoff(ScoreOf(tallies[i])))
                    continue;
                holes[i] ??= DrillSolver.HolesOf(_condition.Shape, batch.Base.After(moves[i]), batch.Criterion);
                tallies[i] += moves[i].IsNone
                    ? ofBase[place].Tally
                    : TallyOf(moves[i], [.. holes[i]!], place, tallies[i]);
            }
        }

        return Array.ConvertAll(tallies, ScoreOf);
    }

    private Tally TallyOf(Move move, int[] holes, int place, Tally earlier)
    {
        Tally atRest = workspace.Fasten(batch.Base, move, batch.Samples[place], batch.Criterion);
        DrillForecast.SortWorstFirst(holes, _condition, ofBase[place], move, workspace.Solver.Gaps);
        workspace.Drill.StartFrom(workspace.Solver);
        bool IsHopeless(Tally tally) => batch.IsOverCutoff(ScoreOf(earlier + tally));
        return workspace.Drill.Through(holes, atRest, batch.Criterion, IsHopeless, out _);
    }

    private Score ScoreOf(Tally tally) => tally.ToScore(_condition.Shape, batch.Criterion, batch.Samples.Count);
}
