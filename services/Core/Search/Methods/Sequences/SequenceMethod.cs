using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Sequences;

/// <summary>
/// The default for elastic fasteners. It finds holes and order together, first with one step for each fastener, and
/// then with all the steps that are allowed. It proves nothing.
/// </summary>
internal sealed class SequenceMethod(SearchSession session)
{
    private readonly SearchRequest _request = session.Request;
    private readonly SequencePlan _plan = session.Plan.Sequence;
    private readonly Neighbourhoods _neighbourhoods = new(session.Request);

    public async Task RunAsync()
    {
        await session.StartAsync(StartLayouts.GivenOrSpread(session));
        await IdleSteps.DropAsync(session);
        double spent = 0;
        for (int round = 0; _plan.HasRound(round, spent); round++)
        {
            spent += await RunRoundAsync(round);
            await IdleSteps.DropAsync(session);
        }
    }

    /// <summary>Only improves the best sequence so far, which is cheap on a joint of any size.</summary>
    public async Task ImproveAsync()
    {
        await TryUsualOrdersAsync(_plan.MostSteps);
        await SweepAsync(_plan.MostSteps, _plan.ReorderingLayouts);
        await IdleSteps.DropAsync(session);
    }

    /// <summary>Returns the layouts that the round was given.</summary>
    private async Task<long> RunRoundAsync(int round)
    {
        int sweeps = _plan.AnnealingSweepsOf(round, session.Unspent, session.Plan.Annealing);
        if (sweeps > 0)
            await new Annealing(session).RunAsync(session.Best.Layout, sweeps);
        int steps = _plan.StepsOf(round);
        long layouts = _plan.LayoutsOf(round, session.Unspent);
        await TryUsualOrdersAsync(steps);
        if (_plan.Levels(session.Unspent, session.Plan))
            await LevelAsync(steps);
        await SweepAsync(steps, SequencePlan.SweepLayouts(layouts));
        var flood = new Flood(session, _neighbourhoods, new StepMoves(_request, steps));
        await flood.RunAsync(_plan.FloodLayouts(layouts), _plan.Scouts);
        return layouts;
    }

    /// <summary>A moved fastener keeps its steps and a carried one comes last, so the order is tried again.</summary>
    private async Task LevelAsync(int steps)
    {
        var levelling = new Levelling(session);
        for (bool isFirst = true; await levelling.RunRoundAsync(isFirst, length: 1); isFirst = false)
        {
            await TryUsualOrdersAsync(steps);
            if (!_plan.Levels(session.Unspent, session.Plan))
                return;
        }
    }

    private async Task TryUsualOrdersAsync(int steps)
    {
        const string Reason = "Try the usual orders: along the joint, from its middle or its ends, and by the gap.";
        (Layout layout, double merit) = (session.Best.Layout, session.Best.Merit);
        double[] unfastened = await session.WorstGapsAsync(new Sequence([]));
        Move[] orders = [.. UsualOrders.Of(_request, layout, unfastened, steps)];
        var proposal = new MoveProposal("order", Reason, layout, orders) { BaseMerit = merit, Threshold = merit };
        if (orders.Length > 0)
            await session.DecideAsync(proposal);
    }

    private Task SweepAsync(int steps, long layouts) =>
        new Sweep(session, _neighbourhoods, new StepMoves(_request, steps)).RunAsync(layouts);
}
