using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Sequences;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// Best-first search: always scores the short moves of the best layout that has not been explored yet. Like rising water
/// it leaves a basin over its lowest rim, and it scores no layout twice. Many small floods from fresh starts find the
/// basins; then they join, and rise together.
/// </summary>
/// <param name="stepMoves">For sequences, whose order it then searches too.</param>
internal sealed class Flood(SearchSession session, Neighbourhoods neighbourhoods, StepMoves? stepMoves = null)
{
    private const int Tracks = 4;

    /// <summary>The share of the budget that goes to fresh starts.</summary>
    private const double ScoutingShare = 0.4;

    /// <summary>
    /// Each step that tightens again puts a sequence back by this fraction, or idle ones would fill the flood.
    /// </summary>
    private const double RepeatHandicap = 0.003;

    private readonly FloodPlan _plan = session.Plan.Flood;
    private readonly HashSet<ulong> _seen = [];
    private readonly Frontier _joined = new();

    /// <param name="layouts">About how many layouts to score.</param>
    public async Task RunAsync(long layouts, bool scouts = true)
    {
        if (layouts <= 0)
            return;
        _seen.Add(Key(session.Best.Layout));
        _joined.Add(session.Best.Layout, Move.None, session.Best.Merit);
        var tracks = new (Frontier Frontier, int TurnsLeft)[Tracks];
        Queue<int> idle = new(Enumerable.Range(0, Tracks));
        for (long scored = 0; ;)
        {
            for (int waiting = scored < layouts ? idle.Count : 0; waiting > 0; waiting--)
            {
                int track = idle.Dequeue();
                MoveProposal? proposal = tracks[track].TurnsLeft-- > 0 ? Explore(tracks[track].Frontier) : null;
                if (proposal is null)
                {
                    tracks[track].Frontier?.PourInto(_joined);
                    bool isScouting = scouts && scored < ScoutingShare * layouts;
                    tracks[track] = isScouting ? (new Frontier(), _plan.ScoutIterations) : (_joined, 0);
                    proposal = isScouting ? FreshStarts() : Explore(_joined);
                }

                if (proposal is null)
                    idle.Enqueue(track);
                else
                    await session.SubmitAsync(proposal with { Track = track });
                scored += proposal is null ? 0 : Math.Max(proposal.Moves.Count, _plan.LeastLayoutsCharged);
            }

            if (session.UnderWay == 0)
                return;
            Iteration iteration = await session.NextAsync();
            Keep(iteration, tracks[iteration.Proposal.Track].Frontier);
            idle.Enqueue(iteration.Proposal.Track);
        }
    }

    private static void Keep(Iteration iteration, Frontier frontier)
    {
        for (int i = 0; i < iteration.Trials.Count; i++)
        {
            if (iteration.Trials[i].Merit < iteration.Proposal.Threshold)
                frontier.Add(iteration.Proposal.Base, iteration.Trials[i].Move, iteration.Trials[i].Merit);
        }
    }

    private MoveProposal FreshStarts()
    {
        Layout layout = StartLayouts.Spread(session);
        layout = stepMoves?.Shuffled(layout, session.Random) ?? layout;
        Move[] moves = _plan.TriesMovesOfFreshStarts ? [Move.None, .. UnseenMoves(layout)] : [Move.None];
        return new MoveProposal("restart", "Start again from a random, evenly spread layout.", layout, moves);
    }

    private MoveProposal? Explore(Frontier frontier)
    {
        while (frontier.TakeBest() is (Layout layout, double merit))
        {
            const string Reason = "Try the new short moves from the best layout not yet explored.";
            double threshold = _plan.MostWorsening * merit;
            if (UnseenMoves(layout) is { Count: > 0 } moves)
                return new MoveProposal("explore", Reason, layout, moves) { BaseMerit = merit, Threshold = threshold };
        }

        return null;
    }

    private List<Move> UnseenMoves(Layout layout)
    {
        ulong key = Key(layout);
        ulong KeyAfter(int from, int to) =>
            layout is Sequence ? Key(layout.After(Move.Shift(from, to))) : key ^ Key(from) ^ Key(to);
        List<Move> moves = [];
        foreach (int from in session.Request.Rules.Movable(layout))
        {
            foreach (int to in neighbourhoods.Near(from))
            {
                bool hasRoom = 2 * moves.Count < Proposal.MostRecordedHoles;
                if (hasRoom && session.Request.Rules.CanFasten(layout, to, from) && _seen.Add(KeyAfter(from, to)))
                    moves.Add(Move.Shift(from, to));
            }
        }

        for (int step = 0; stepMoves is not null && step < layout.Steps.Count; step++)
            moves.AddRange(stepMoves.Of(layout, step).Where(move => _seen.Add(Key(move.Steps))));

        return moves;
    }

    private static ulong Key(int hole) => SeededRandom.Mix((ulong)hole + 1);

    private static ulong Key(IEnumerable<int> steps) =>
        steps.Aggregate(0UL, (key, hole) => SeededRandom.Mix(key) ^ Key(hole));

    private static ulong Key(Layout layout) =>
        layout is Sequence ? Key(layout.Steps) : layout.Holes.Aggregate(0UL, (key, hole) => key ^ Key(hole));

    /// <summary>Layouts that are scored but not explored. Equal values leave in the order that they came.</summary>
    private sealed class Frontier
    {
        private readonly PriorityQueue<Entry, Entry> _entries =
            new(Comparer<Entry>.Create((a, b) => (a.Rank, a.Arrival).CompareTo((b.Rank, b.Arrival))));
        private long _arrivals;

        public void Add(Layout from, Move move, double merit)
        {
            int repeats = move.Steps.Length > 0 ? move.Steps.Length - from.Count : from.Repeats;
            var entry = new Entry(from, move, merit, merit * (1 + RepeatHandicap * repeats), _arrivals++);
            _entries.Enqueue(entry, entry);
        }

        public (Layout Layout, double Merit)? TakeBest() =>
            _entries.TryDequeue(out Entry? best, out _) ? (best.From.After(best.Move), best.Merit) : null;

        public void PourInto(Frontier other)
        {
            while (other != this && _entries.TryDequeue(out Entry? entry, out _))
                other.Add(entry.From, entry.Move, entry.Merit);
        }

        private sealed record Entry(Layout From, Move Move, double Merit, double Rank, long Arrival);
    }
}
