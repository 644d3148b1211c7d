using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Methods.Exact;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>
/// The default for elastic fasteners. It finds holes and order together, first with one step for each fastener, and
/// then with all the steps that are allowed. It proves nothing.
/// </summary>
internal sealed class SequenceMethod(SearchSession session)
{
    /// <summary>The budget of a round, in steps on a joint of 410 points with one sample.</summary>
    private const double RoundSteps = 900_000;

    /// <summary>A flood scores all the moves of each sequence, which pays only for so few fasteners.</summary>
    private const int MostForFloods = 16, MostForScouts = 8;

    private const int FirstSweeps = 20, Doublings = 3;

    private readonly SearchRequest _request = session.Request;
    private readonly Neighbourhoods _neighbourhoods = new(session.Request);

    private int MostSteps => _request.MostSteps ?? _request.Fasteners;

    /// <summary>More than there are sequences. A small joint is not searched far beyond that.</summary>
    private double Sequences => (double)ExactMethod.Layouts(_request) * Math.Pow(_request.Fasteners, MostSteps);

    public async Task RunAsync()
    {
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        await IdleSteps.DropAsync(session, () => session.Best);
        int last = MostSteps > _request.Fasteners ? 1 : 0;
        double spent = 0;
        for (int round = 0; _request.Fasteners > 0 && (round <= last || _request.HasBudget); round++)
        {
            if (round > last && spent > 10 * Sequences)
                return;
            spent += await SearchAsync(round);
            bool isSpent = SpareLayouts(MostSteps) <= 1;
            await IdleSteps.DropAsync(session, () => session.Best);
            if (isSpent && round > 0)
                throw new BudgetSpentException();
        }
    }

    /// <summary>Only improves the best sequence so far, one fastener at a time.</summary>
    public Task SweepAsync() => SweepAsync(MostSteps, (long)LayoutsOfRound(MostSteps) / 2);

    private async Task SweepAsync(int steps, long layouts)
    {
        const string Reason = "Try the usual orders: along the joint, from its middle or its ends, and by the gap.";
        Standing best = session.Best;
        double[] unfastened = await session.WorstGapsAsync(Layout.InOrder([]));
        Move[] orders = [.. UsualOrders.Of(_request, best.Layout, unfastened, steps).Take(
            (int)Math.Clamp(SpareLayouts(steps), 0, 100))];
        if (orders.Length > 0)
        {
            await session.DecideAsync(
                new MoveProposal(
                    "order", Reason, best.Layout, orders)
                { BaseValue = best.Value, Threshold = best.Value });
        }

        var sweep = new Sweep(session, _neighbourhoods, new StepMoves(_request, steps));
        await sweep.RunAsync(Math.Min(layouts, SpareLayouts(steps)));
    }

    /// <summary>Returns the layouts that the round was given.</summary>
    private async Task<long> SearchAsync(int round)
    {
        int steps = round == 0 ? _request.Fasteners : MostSteps, length = 1 << Math.Clamp(round - 1, 0, Doublings);
        bool floods = _request.Fasteners <= MostForFloods && AutoMethod.IsQuickToDrill(_request);
        bool scouts = floods && _request.Fasteners <= MostForScouts;
        if (!scouts && _request.FreeFasteners > 1 && round != 1)
            await new Annealing(session).RunAsync(session.Best.Layout, length * FirstSweeps);
        long layouts = (long)Math.Min(length * LayoutsOfRound(steps), 20 * Sequences);
        if (round == 0 && MostSteps > steps)
            layouts = Math.Min(layouts, session.Unspent / _request.Samples.Count / 3);
        await SweepAsync(steps, layouts / 2);
        var flood = new Flood(session, _neighbourhoods, new StepMoves(_request, steps));
        if (floods)
            await flood.RunAsync(Math.Min(scouts ? layouts : layouts / 3, SpareLayouts(steps)), scouts);
        return layouts;
    }

    /// <summary>However large the joint, each fastener gets some moves.</summary>
    private double LayoutsOfRound(int steps)
    {
        double size = Math.Max(1, _request.Joint.Points.Length / 410.0);
        double solves = Math.Min(steps, 2 * _request.Fasteners) + (_request.Criterion.MinimizesDrillingGap ? 12 : 0);
        return Math.Max(RoundSteps / solves / (size * size), 2500) / Math.Sqrt(_request.Samples.Count);
    }

    /// <summary>Keeps back enough of a solve budget to drop idle steps at the end.</summary>
    private long SpareLayouts(int steps)
    {
        int repeats = Math.Clamp(steps - _request.Fasteners, 0, 3 * _request.Fasteners);
        return repeats == 0 ? long.MaxValue : session.Unspent / _request.Samples.Count - IdleSteps.LayoutsFor(repeats);
    }
}
