using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Simulated annealing, patch by patch. A move disturbs a joint mostly near itself, so the solver anneals each patch on
/// a small model of its own. Their moves are then scored together on the whole joint, and only that score counts.
/// </summary>
/// <param name="movableIn">The fasteners that may move in a layout. By default, all that are not required.</param>
internal sealed class Annealing(SearchSession session, Func<Layout, int[]>? movableIn = null)
{
    private const double FirstHeat = 0.035, LastHeat = 0.009;

    /// <summary>A patch's margin, as a fraction of the distance between neighbouring fasteners.</summary>
    private const double Margin = 0.8;

    /// <summary>A sweep is refused if it raises the guide by this many times the heat, since its patches have then misjudged the joint.</summary>
    private const double MostRise = 8;

    /// <param name="sweeps">How often each walk is cut into patches, while it cools.</param>
    /// <returns>The best layout that the walks met in their cooler half.</returns>
    public async Task<ScoredLayout> RunAsync(Layout start, int sweeps)
    {
        int tracks = AnnealingPlan.WalksFor(movableIn?.Invoke(start).Length ?? session.Request.FreeFasteners);
        var begin =
            new MoveProposal("anneal", "Begin to anneal from this layout.", start, [Move.None]) { IsGuided = true };
        Trial score = (await session.DecideAsync(begin)).TakenTrial;
        var walkers = Enumerable.Repeat((Layout: start, Score: score), tracks).ToArray();
        for (int track = 0; track < tracks; track++)
            await session.SubmitAsync(Propose(track, walkers[track], 0));
        ScoredLayout? best = null;
        for (int proposed = tracks; session.UnderWay > 0; proposed++)
        {
            Iteration iteration = await session.NextAsync();
            int track = iteration.Proposal.Track;
            if (iteration.Taken is Layout taken)
                walkers[track] = (taken, iteration.TakenTrial);
            if (2 * proposed > tracks * sweeps && !(best?.Merit <= walkers[track].Score.Merit))
                best = new ScoredLayout(walkers[track].Layout, walkers[track].Score.Merit);
            if (proposed < tracks * sweeps)
                await session.SubmitAsync(Propose(track, walkers[track], (double)proposed / (tracks * sweeps)));
        }

        return best!;
    }

    private Proposal Propose(int track, (Layout Layout, Trial Score) walker, double done)
    {
        SearchRequest request = session.Request;
        var patchwork = new Patchwork(request, walker.Layout);
        double heat = FirstHeat * Math.Pow(LastHeat / FirstHeat, done);
        int[] movable = movableIn?.Invoke(walker.Layout) ?? [.. request.Rules.Movable(walker.Layout)];
        int first = session.Random.Below(movable.Length);
        List<Patch> patches = patchwork.Cut(movable, first, fastenersPerPatch: 4 + session.Random.Below(2));
        (int solves, int seed) = (session.Plan.Annealing.SolvesPerPatch, session.Random.Below(int.MaxValue));
        var patchPlan =
            new PatchPlan(patches, Margin * patchwork.Pitch, heat, solves, seed, request.Rules.MinSpacing);
        string reason = $"Anneal {patches.Count} patches, each on its own, "
            + "and make all their moves unless the joint gets much worse.";
        return new PatchProposal("anneal", reason, walker.Layout, patchPlan)
        {
            Track = track,
            IsGuided = true,
            BaseMerit = walker.Score.Merit,
            Threshold = walker.Score.Guide * (1 + MostRise * heat),
        };
    }
}
