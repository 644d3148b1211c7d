using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>Events, for people.</summary>
internal static class EventText
{
    public static string Line(RunEvent happened, HoleNames holes) => $"{happened.Sequence,6}  {happened.Time?.ToDateTime():yyyy-MM-dd HH:mm:ss.fff}Z  " + happened.KindCase switch
    {
        RunEvent.KindOneofCase.Started =>
            $"{happened.Started.Caller} asked for {ResultText.Count(happened.Started.Spec.Fasteners, "fastener")} on {happened.Started.JointName}, by {happened.Started.Spec.Method} with seed {happened.Started.Spec.Seed}",
        RunEvent.KindOneofCase.Claimed => $"{happened.Claimed.Owner} {(happened.Progress?.Iterations > 0 ? "resumed" : "began")} the search",
        RunEvent.KindOneofCase.Iteration =>
            $"iteration {happened.Progress.Iterations} ({happened.Iteration.Step}): {Decision(happened.Iteration, holes)}; best gap {happened.Progress.Best?.Measures.MaxGap:F4} mm",
        _ => $"ended ({Names.Of(happened.Finished.StopReason)}) with {holes.Join(happened.Progress?.Best?.Holes)} {happened.Finished.Error}".TrimEnd(),
    };

    /// <summary>What an iteration decided, and why that follows from its scores.</summary>
    public static string Decision(IterationDecided iteration, HoleNames holes)
    {
        string tried = ResultText.Count(iteration.Range?.Count ?? iteration.Candidates.Count, "candidate"), merit = iteration.Guided ? "guide" : "value";
        if (!iteration.HasChosen)
            return $"no change, as none of {tried} came below {iteration.Threshold:G5}";
        Candidate chosen = iteration.Candidates[iteration.Chosen];
        string score = $"{merit} {(iteration.Guided ? chosen.Guide : chosen.Value):G5}";
        if (chosen.Move.Remove.Count + chosen.Move.Add.Count == 0)
            return $"scored {holes.Join(iteration.Base.Holes)} at {score}";
        string rank = iteration.Rule == Rule.First ? "first" : chosen.Handicap != 0 ? "best after handicaps" : "best";
        return $"{Change(chosen.Move, holes)} at {score}, the {rank} of {tried}{(iteration.HasThreshold ? $" below {iteration.Threshold:G5}" : "")}";
    }

    private static string Change(Move move, HoleNames holes) =>
        move.Shares.Count > 0 ? $"changed the force at {holes.Join(move.Remove.Union(move.Add))}"
        : move.Remove.Count == 0 ? $"fastened {holes.Join(move.Add)}"
        : move.Add.Count == 0 ? $"freed {holes.Join(move.Remove)}"
        : $"moved {holes.Join(move.Remove)} to {holes.Join(move.Add)}";
}
