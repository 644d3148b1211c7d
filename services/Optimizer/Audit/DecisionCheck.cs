using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// Checks that each decision, the best layout and a claim of proof follow from the recorded scores. It uses the rule that
/// each iteration states, not the method's code, so it holds for a history that any version wrote.
/// </summary>
internal sealed class DecisionCheck(SearchRequest request)
{
    private readonly ProofCheck _proof = new(request);
    private readonly Ranking _ranking = new(request);
    private Progress _progress = Progress.None;

    /// <summary>Returns the event's iteration, if it is one.</summary>
    public Iteration? Next(V1.RunEvent happened)
    {
        void Require(bool holds, string problem)
        {
            if (!holds)
                throw new AuditFault(happened.Sequence, problem);
        }

        Require(IsWellFormed(happened), "it names holes that the joint does not have, or makes moves that are not possible");
        if (happened.Iteration is null)
        {
            Progress after = happened.Progress.ToProgress();
            Require(after.HasResultsOf(_progress) && after with { Curve = _progress.Curve } == _progress, "its totals or its best layout differ from those of the iterations before it");
            Require(happened.Finished?.ProvenOptimal != true || _proof.Covers(_progress.Best), "it claims a proof, but the recorded ranges do not cover every layout");
            return null;
        }

        Iteration iteration = happened.ToIteration();
        (Proposal proposal, IReadOnlyList<Trial> trials, Progress progress) = (iteration.Proposal, iteration.Trials, iteration.Progress);
        Require(progress.Iterations == _progress.Iterations + 1 && progress.Solves >= _progress.Solves + trials.Count, "its count of iterations or solves is wrong");
        Require(progress.Solves <= (request.MaxSolves ?? long.MaxValue), "it exceeds the solve budget");
        Require(progress.Iterations == 1 || progress.StartMaxGap == _progress.StartMaxGap, "it changes the start layout's gap");
        Require(iteration.Chosen == proposal.Choose(trials), "its choice does not follow from its scores and its rule");
        Require(
            trials.All(trial => !trial.IsAbandoned || proposal.MeritOf(trial) >= proposal.Threshold - Proposal.Tie),
            "it abandons a candidate that was not over the threshold");
        Measures Recorded(int index, int count) =>
            progress.Curve.FirstOrDefault(point => point.Fasteners == count)?.Measures ?? progress.Best?.Measures ?? default;
        Progress expected = _ranking.Advance(_progress, proposal.Base, trials, Recorded);
        Require(expected.HasResultsOf(progress), "its best layout is not the best that was scored");
        _proof.Add(proposal, trials);
        _progress = progress;
        return iteration;
    }

    private bool IsWellFormed(V1.RunEvent happened)
    {
        bool AreHoles(IReadOnlyList<int> holes) =>
            holes.All(hole => (uint)hole < request.Joint.Holes.Length) && holes.Distinct().Count() == holes.Count;
        bool SharesFit(int shares, int holes) => shares == 0 || shares == holes;
        V1.IterationDecided iteration = happened.Iteration ?? new();
        V1.Layout layout = iteration.Base ?? new();
        return happened.Progress?.ElapsedSeconds is null or (>= 0 and < 1e9) && AreHoles(layout.Holes) && SharesFit(layout.Shares.Count, layout.Holes.Count)
            && iteration.Candidates.All(tried => tried.Move is not { } move || (AreHoles(move.Add) && SharesFit(move.Shares.Count, move.Add.Count)
                && move.Remove.All(layout.Holes.Contains) && move.Add.All(hole => move.Remove.Contains(hole) || !layout.Holes.Contains(hole))));
    }
}
