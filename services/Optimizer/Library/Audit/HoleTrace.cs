using FixtureMesh.History.Runs;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Picks out the decisions that filled or freed a hole. A change to the best layout takes the place of the move that made it.</summary>
internal static class HoleTrace
{
    /// <param name="hole">The hole to follow, or null for all.</param>
    public static async IAsyncEnumerable<TraceHoleResponse> FollowAsync(RunStarted started, int? hole, IAsyncEnumerable<ChainedEvent> events)
    {
        Standing? best = null;
        await foreach (RunEvent happened in events.Select(next => next.Event).Where(happened => happened.Iteration is not null))
        {
            (IterationDecided iteration, Standing? before) = (happened.Iteration, best);
            best = happened.Progress?.Best;
            Candidate? chosen = iteration.HasChosen ? iteration.Candidates.ElementAtOrDefault(iteration.Chosen) : null;
            IEnumerable<TraceHoleResponse> ofBest = before?.Iteration == best?.Iteration
                ? []
                : Entries(happened, before?.Holes ?? [], best?.Holes ?? [], before?.Value, best?.Value ?? 0, changedBest: true);
            IEnumerable<TraceHoleResponse> ofMove = chosen?.Move is not { } move
                ? []
                : Entries(happened, move.Remove, move.Add, iteration.HasBaseValue ? iteration.BaseValue : null, chosen.Value, changedBest: false);
            foreach (TraceHoleResponse entry in ofBest.Concat(ofMove).DistinctBy(entry => entry.HoleId))
                yield return entry;
        }

        IEnumerable<TraceHoleResponse> Entries(RunEvent happened, IEnumerable<int> was, IEnumerable<int> now, double? before, double after, bool changedBest)
        {
            int[] freed = [.. was.Except(now)], filled = [.. now.Except(was)];
            foreach (int changed in freed.Concat(filled).Where(changed => changed == (hole ?? changed)))
            {
                var entry = new TraceHoleResponse
                {
                    HoleId = started.HoleIdsOf([changed]).Single(),
                    Iteration = happened.Progress?.Iterations ?? 0,
                    Step = happened.Iteration.Step,
                    Filled = filled.Contains(changed),
                    Remove = { started.HoleIdsOf(freed) },
                    Add = { started.HoleIdsOf(filled) },
                    ValueAfter = after,
                    ChangedBest = changedBest,
                };
                if (before is double value)
                    entry.ValueBefore = value;
                yield return entry;
            }
        }
    }
}
