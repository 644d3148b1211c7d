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

    private bool Floods => _request.Fasteners <= MostForFloods && AutoMethod.IsQuickToDrill(_request);

    /// <summary>Whether floods from fresh starts find the holes. Otherwise annealing does.</summary>
    private bool Scouts => Floods && _request.Fasteners <= MostForScouts;

    public async Task RunAsync()
    {
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        await DropIdleStepsAsync();
        int lastUnasked = MostSteps > _request.Fasteners ? 1 : 0;
        double spent = 0;
        for (int round = 0; _request.Fasteners > 0; round++)
        {
            if (round > lastUnasked && (!_request.HasBudget || spent > 10 * Sequences))
                return;
            spent += await SearchAsync(round);
            await DropIdleStepsAsync();
        }
    }

    /// <summary>Only improves the best sequence so far, which is cheap on a joint of any size.</summary>
    public async Task ImproveAsync()
    {
        await TryUsualOrdersAsync(MostSteps);
        await SweepAsync(MostSteps, (long)LayoutsOfRound(MostSteps) / 2);
        await DropIdleStepsAsync();
    }

    /// <summary>Returns the layouts that the round was given.</summary>
    private async Task<long> SearchAsync(int round)
    {
        (int steps, int length) =
            (round == 0 ? _request.Fasteners : MostSteps, 1 << Math.Clamp(round - 1, 0, Doublings));
        if (!Scouts && round != 1)
            await AnnealAsync(length * FirstSweeps);
        long layouts = (long)Math.Min(length * LayoutsOfRound(steps), 20 * Sequences);
        if (steps < MostSteps)
            layouts = Math.Min(layouts, session.Unspent / _request.Samples.Count / 3);
        await TryUsualOrdersAsync(steps);
        await SweepAsync(steps, layouts / 2);
        var flood = new Flood(session, _neighbourhoods, new StepMoves(_request, steps));
        if (Floods)
            await flood.RunAsync(Scouts ? layouts : layouts / 3, Scouts);
        return layouts;
    }

    /// <summary>Annealing does not search the order, so it leaves half of a solve budget for that.</summary>
    private Task AnnealAsync(int sweeps)
    {
        sweeps = (int)Math.Min(sweeps, session.Unspent / 2 / Annealing.SolvesPerSweep(_request));
        return sweeps > 0 && _request.FreeFasteners > 1
            ? new Annealing(session).RunAsync(session.Best.Layout, sweeps)
            : Task.CompletedTask;
    }

    private async Task TryUsualOrdersAsync(int steps)
    {
        const string Reason = "Try the usual orders: along the joint, from its middle or its ends, and by the gap.";
        (Layout layout, double value) = (session.Best.Layout, session.Best.Value);
        double[] unfastened = await session.WorstGapsAsync(Layout.InOrder([]));
        Move[] orders = [.. UsualOrders.Of(_request, layout, unfastened, steps)];
        var proposal = new MoveProposal("order", Reason, layout, orders) { BaseValue = value, Threshold = value };
        if (orders.Length > 0)
            await session.DecideAsync(proposal);
    }

    private Task SweepAsync(int steps, long layouts) =>
        new Sweep(session, _neighbourhoods, new StepMoves(_request, steps)).RunAsync(layouts);

    private Task DropIdleStepsAsync() => IdleSteps.DropAsync(session, () => session.Best);

    /// <summary>However large the joint, each fastener gets some moves.</summary>
    private double LayoutsOfRound(int steps)
    {
        double size = Math.Max(1, _request.Joint.Points.Length / 410.0);
        double solves = Math.Min(steps, 2 * _request.Fasteners) + (_request.Criterion.MinimizesDrillingGap ? 12 : 0);
        return Math.Max(RoundSteps / solves / (size * size), 2500) / Math.Sqrt(_request.Samples.Count);
    }
}
