using FixtureMesh.History.Runs;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Picks out the decisions that filled or freed one hole.</summary>
internal static class HoleTrace
{
    public static async IAsyncEnumerable<TraceHoleResponse> FollowAsync(RunStarted started, int hole, IAsyncEnumerable<ChainedEvent> events)
    {
        Standing? best = null;
        await foreach (RunEvent happened in events.Select(next => next.Event).Where(happened => happened.Iteration is not null))
        {
            (IterationDecided iteration, Standing? before) = (happened.Iteration, best);
            best = happened.Progress?.Best;
            IEnumerable<int> was = before?.Holes ?? [], now = best?.Holes ?? [];
            Candidate? chosen = iteration.HasChosen ? iteration.Candidates.ElementAtOrDefault(iteration.Chosen) : null;
            if (was.Contains(hole) != now.Contains(hole))
                yield return Entry(happened, was.Except(now), now.Except(was), before?.Value, best?.Value ?? 0, changedBest: true);
            else if (chosen?.Move is { } move && move.Remove.Contains(hole) != move.Add.Contains(hole))
                yield return Entry(happened, move.Remove.Except(move.Add), move.Add.Except(move.Remove), iteration.HasBaseValue ? iteration.BaseValue : null, chosen.Value, changedBest: false);
        }

        TraceHoleResponse Entry(RunEvent happened, IEnumerable<int> remove, IEnumerable<int> add, double? before, double after, bool changedBest)
        {
            var entry = new TraceHoleResponse
            {
                Iteration = happened.Progress?.Iterations ?? 0,
                Step = happened.Iteration.Step,
                Filled = add.Contains(hole),
                Remove = { started.HoleIdsOf(remove) },
                Add = { started.HoleIdsOf(add) },
                ValueAfter = after,
                ChangedBest = changedBest,
            };
            if (before is double value)
                entry.ValueBefore = value;
            return entry;
        }
    }
}
