using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>A history as CSV: a row for each candidate, and one for each event that has none.</summary>
internal static class HistoryTable
{
    public static async IAsyncEnumerable<byte[]> WriteAsync(RunSnapshot run, IAsyncEnumerable<ChainedEvent> events)
    {
        string Ids(IEnumerable<int>? holes) => string.Join(" ", run.Started.HoleIdsOf(holes));

        // Only a search of sequences has the last column.
        bool hasSteps = run.Head.Event.Progress?.Best?.Sequence is not null;
        string Row(params object?[] cells) => Csv.Row(hasSteps ? cells : cells[..^1]);
        yield return Encoding.UTF8.GetBytes(Row(
            "sequence", "time", "kind", "iteration", "step", "base", "remove", "add", "value", "guide", "handicap", "abandoned", "threshold", "chosen",
            "bestLayout", "bestMaxGap", "solves", "detail", "hash", "steps"));
        await foreach (ChainedEvent next in events)
        {
            (RunEvent happened, IterationDecided? iteration) = (next.Event, next.Event.Iteration);
            string time = $"{happened.Time?.ToDateTime():O}", kind = Names.Of(happened.KindCase);
            string layout = Ids(iteration?.Base?.Holes), best = Ids(happened.Progress?.Best?.Steps());
            string? step = iteration?.Step ?? happened.PlanTried?.Phase;
            var rows = new StringBuilder();
            foreach ((int index, Candidate? tried) in (iteration?.Candidates ?? []).DefaultIfEmpty().Index())
            {
                rows.Append(Row(
                    happened.Sequence, time, kind, happened.Progress?.Iterations, step, layout,
                    Ids(tried?.Move?.Remove), Ids(tried?.Move?.Add),
                    tried?.Value, iteration?.Guided == true ? tried?.Guide : null, tried?.Handicap, tried?.Abandoned,
                    iteration?.HasThreshold == true ? iteration.Threshold : null, tried is null ? null : iteration!.HasChosen && iteration.Chosen == index,
                    best, happened.Progress?.Best?.Measures?.MaxGap, happened.Progress?.Solves,
                    index == 0 ? Detail(happened) : null, index == 0 ? next.Hash : null,
                    Ids(tried?.Move?.Steps)));
            }

            yield return Encoding.UTF8.GetBytes(rows.ToString());
        }
    }

    private static string? Detail(RunEvent happened) =>
        happened.Started is { } started ? $"{started.Caller} asked FixtureMesh {started.ProductVersion} for {started.Spec}"
        : happened.Finished is { } finished ? $"{Names.Of(finished.StopReason)} {finished.CancelledBy}{finished.Error}".TrimEnd()
        : happened.Claimed?.Owner ?? happened.Iteration?.Reason ?? happened.PlanTried?.Reason;
}
