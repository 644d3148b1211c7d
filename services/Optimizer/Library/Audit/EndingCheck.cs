using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;
using static FixtureMesh.V1.StopReason;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Checks that a run's last event is whole, and claims just what the evidence shows.</summary>
internal sealed class EndingCheck(SearchRequest request, Evidence evidence)
{
    /// <param name="isCutShort">Whether the last iteration ran out of solves.</param>
    public string? ProblemOf(V1.RunEvent last, bool isCutShort)
    {
        V1.RunFinished finished = last.Finished;
        BestLayout? best = last.Progress.ToProgress().Best;
        bool hasResult = finished.StopReason is Completed or SolveBudget or TimeLimit;
        if (!IsPossible(finished, isCutShort))
            return "its reason for stopping does not fit the request or the iterations";
        if (hasResult && (best is null || request.BreaksLimit(best.Merit)))
            return "it ends normally, but has no layout that keeps the rules";
        if (hasResult != finished.Findings is not null)
            return hasResult ? "its findings are missing" : "it has findings, though it did not end normally";

        var stated =
            new V1.RunFinished(finished) { StopReason = default, Error = "", CancelledBy = "", Findings = null };
        V1.RunFinished shown = ClaimsShown(last, best, hasResult);
        if (stated.ProvenOptimal && !shown.ProvenOptimal)
            return "it claims a proof, but the recorded ranges do not cover every layout";
        return stated.Equals(shown) ? null : $"it claims {stated}, but its iterations show {shown}";
    }

    private bool IsPossible(V1.RunFinished finished, bool isCutShort)
    {
        bool hasItsText = (finished.Error.Length == 0 || finished.StopReason == Failed)
            && (finished.CancelledBy.Length == 0 || finished.StopReason == Cancelled);
        return hasItsText && finished.StopReason switch
        {
            Completed => !isCutShort,
            SolveBudget => request.MaxSolves is not null,
            TimeLimit => request.TimeLimit is not null,
            Cancelled or Failed => true,
            _ => false,
        };
    }

    private V1.RunFinished ClaimsShown(V1.RunEvent last, BestLayout? best, bool hasResult)
    {
        if (best is null)
            return new();
        if (last.FormatVersion == 1)
        {
            bool isProved = hasResult && new FormatOne(request).Proves(evidence, best);
            return new() { ProvenOptimal = last.Finished.ProvenOptimal && isProved };
        }

        // A run that fails on an error claims nothing. One that fails on a load limit has searched to its end.
        bool hasSearched = hasResult || last.Finished is { StopReason: Failed, Outcome: not V1.Outcome.Unspecified };
        Conclusion conclusion = evidence.Conclude(best).After(last.Finished.Findings, request.Target);
        return hasSearched ? Endings.Claims(conclusion) : new();
    }
}
