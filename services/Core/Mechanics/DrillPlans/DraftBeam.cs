using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>Where a beam has come to.</summary>
/// <param name="IsStuck">
/// More fasteners brought it no further, and the draft ends with the last hole that it drilled.
/// </param>
internal readonly record struct BeamEnd(Draft Draft, bool IsStuck);

/// <summary>
/// A beam search over the number of fastenings. Drilling changes no stiffness, so a draft drills every hole as soon as
/// that is safe, and only the fasteners are choices. On a sweep, each new fastener serves the first unfinished hole.
/// That keeps the drafts of one level comparable, and leaves no stray holes behind that cost a fastener each.
/// </summary>
internal sealed class DraftBeam(Worksite site, DraftGoals goals, Surroundings near, Drafting drafting)
{
    /// <summary>The beam is stuck after so many levels that have brought it no nearer.</summary>
    private const int Patience = 3;

    /// <summary>A rise of the promise by less than this is no progress.</summary>
    private const double LeastGain = 0.02;

    private readonly DraftMoves _moves = new(goals, near, drafting.Route);

    /// <summary>The draft that drills what is safe with the fasteners as they are.</summary>
    public async Task<Draft> BeginAsync(HoleStates holes, Clamping[] aircraft)
    {
        var start = new Draft(null, [], holes, aircraft, new Outlook[holes.Rules.Holes]);
        var trial = new DraftTrial(start, [], holes, Array.FindAll(near.Holes, holes.AwaitsDrill));
        return (await BestOfAsync([trial], [])).Single();
    }

    /// <param name="horizon">The most fastenings to look ahead.</param>
    public async Task<BeamEnd> RunAsync(Draft root, int horizon, int mostNewPilots)
    {
        HashSet<ulong> seen = [goals.KeyOf(root)];
        (List<Draft> beam, Draft furthest, double highest, int idle) = ([root], root, root.Promise, 0);
        for (int level = 0; beam.Count > 0; level++)
        {
            beam = await WithRemovalsAsync(beam, seen, isStuck: idle > 0 || level == 0);
            if (beam.Where(draft => draft.Aim is null).MinBy(draft => draft.NewPilots.Length) is { } complete)
                return new BeamEnd(complete, IsStuck: false);
            Draft leader = beam.MaxBy(draft => draft.Achieved)!;
            bool hasGained = leader.Achieved > furthest.Achieved || beam[0].Promise > highest + LeastGain;
            (idle, highest) = (hasGained ? 0 : idle + 1, Math.Max(highest, beam[0].Promise));
            furthest = leader.Achieved > furthest.Achieved ? leader : furthest;
            if (idle > Patience + (_moves.TriesAll ? near.Holes.Length : 0))
                break;
            if (level >= horizon && beam[0].Achieved > root.Achieved)
                return new BeamEnd(beam[0], IsStuck: false);
            beam = await BestOfAsync(TrialsOf(beam, draft => _moves.FasteningsOf(draft, mostNewPilots)), seen);
        }

        return new BeamEnd(furthest, IsStuck: true);
    }

    /// <summary>Returns the best draft that adds up to so many fastenings.</summary>
    public async Task<Draft> FinishAsync(Draft root, int fastenings)
    {
        HashSet<ulong> seen = [goals.KeyOf(root)];
        List<Draft> beam = await WithRemovalsAsync([root], seen, isStuck: false);
        for (int level = 0; level < fastenings && beam[0].Aim is not null; level++)
        {
            List<Draft> next = await BestOfAsync(TrialsOf(beam, draft => _moves.FasteningsOf(draft, 0)), seen);
            if (next.Count == 0)
                break;
            beam = await WithRemovalsAsync(next, seen, isStuck: false);
        }

        return beam[0];
    }

    /// <summary>Adds the drafts that only remove fasteners, and so have no more fastenings.</summary>
    private async Task<List<Draft>> WithRemovalsAsync(List<Draft> beam, HashSet<ulong> seen, bool isStuck)
    {
        for (List<Draft> added = beam; added.Count > 0 && added.TrueForAll(draft => draft.Aim is not null);)
        {
            added = await BestOfAsync(TrialsOf(added, draft => _moves.RemovalsOf(draft, isStuck)), seen);
            added.RemoveAll(draft => !_moves.TriesAll && !draft.Steps[^1].Drills);
            beam = [.. beam, .. added];
        }

        var ranked = beam.OrderBy(draft => draft.Aim is not null).ThenByDescending(draft => draft.Promise);
        return [.. ranked.Take(drafting.Width)];
    }

    private List<DraftTrial> TrialsOf(List<Draft> drafts, Func<Draft, IEnumerable<PlanStep[]>> changesOf)
    {
        HashSet<ulong> proposed = [];
        return
        [
            .. from draft in drafts
               from changes in changesOf(draft)
               let holes = draft.Holes.After(changes)
               where proposed.Add(goals.KeyOf(holes, near.Holes))
               select new DraftTrial(draft, changes, holes, _moves.WatchedAfter(draft, changes, holes)),
        ];
    }

    /// <summary>
    /// The most promising drafts that are new. Only trials that may be among them meet every aircraft.
    /// </summary>
    private async Task<List<Draft>> BestOfAsync(List<DraftTrial> trials, HashSet<ulong> seen)
    {
        PriorityQueue<(DraftTrial Trial, int Order), (double, int)> waiting = new();
        List<(DraftTrial Trial, int Order)> due = [.. trials.Select((trial, order) => (trial, order))];
        List<Draft> best = [];
        while (due.Count > 0)
        {
            double[] promises = await site.EachAsync(due.Count, (workspace, index) =>
            {
                DraftTrial trial = due[index].Trial;
                trial.Advance(site, workspace);
                return goals.PromiseOf(trial.Holes, trial.Outlooks);
            });
            foreach ((var entry, double promise) in due.Zip(promises).Where(each => !each.First.Trial.IsOverALimit))
                waiting.Enqueue(entry, (-promise, entry.Order));
            while (best.Count < drafting.Width && waiting.TryPeek(out var next, out _) && next.Trial.IsFinished)
            {
                Draft draft = goals.Rate(waiting.Dequeue().Trial.ToDraft());
                if (seen.Add(goals.KeyOf(draft)))
                    best.Add(draft);
            }

            due.Clear();
            int wanted = best.Count < drafting.Width ? Math.Max(2, drafting.Width - best.Count) : 0;
            while (due.Count < wanted && waiting.TryDequeue(out var next, out _))
                due.Add(next);
        }

        return best;
    }
}
