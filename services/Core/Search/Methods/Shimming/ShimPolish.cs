using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Auto;

namespace FixtureMesh.Search.Methods.Shimming;

/// <summary>Takes the best layout down on the true count of shimmed points, until nothing gains.</summary>
internal sealed class ShimPolish(SearchSession session, CheckForces forces, Neighbourhoods neighbourhoods)
{
    /// <summary>The check forces that are tried, as multiples of the best one.</summary>
    private static readonly double[] Factors = [1.003, 0.997, 1.01, 0.99, 1.03, 0.97, 1.1, 0.9];

    private readonly ShopRules _rules = session.Request.Rules;
    private readonly bool _choosesForce = session.Request.Criterion.Shimming!.IsLeftToSearch;
    private long _left;

    private double BestForce => _choosesForce ? session.Best.Measures[Measure.CheckForce] : 0;

    /// <summary>Each kind of step is tried only once the cheaper kinds have gained nothing.</summary>
    /// <param name="layouts">About the most that it may score.</param>
    public async Task RunAsync(long layouts)
    {
        _left = layouts;
        for (bool hasGained = true; hasGained && _left > 0;)
        {
            hasGained = await ChangeForceAsync([Move.None])
                || await SweepAsync()
                || await ChangeForceAsync([.. _rules.Movable(session.Best.Layout).SelectMany(ShiftsOf)]);
        }
    }

    private async Task<bool> SweepAsync()
    {
        const string Reason = "Move one fastener to the holes near it; take the best if it gains.";
        bool hasGained = false;
        foreach (int hole in _rules.Movable(session.Best.Layout).ToArray())
            hasGained |= await TryAsync(Reason, [.. ShiftsOf(hole)], BestForce);
        return hasGained;
    }

    /// <summary>Stops at the first force that gains.</summary>
    private async Task<bool> ChangeForceAsync(Move[] moves)
    {
        const string Reason = "Try a check force near the best one; take the best layout if it gains.";
        double ForceAt(double factor) => forces.Scaled(BestForce, factor, session.Best.Layout);
        foreach (double force in _choosesForce ? Factors.Select(ForceAt).Except([BestForce]).ToArray() : [])
        {
            if (await TryAsync(Reason, moves, force))
                return true;
        }

        return false;
    }

    private async Task<bool> TryAsync(string reason, Move[] moves, double force)
    {
        Move[] afforded = moves[..(int)Math.Min(moves.Length, _left)];
        if (afforded.Length == 0)
            return false;
        _left -= afforded.Length;
        double before = session.Best.Merit;
        var proposal = new MoveProposal("polish", reason, session.Best.Layout, afforded)
        {
            CheckForce = force,
            Threshold = before,
        };
        await session.DecideAsync(proposal);
        return session.Best.Merit < before - Proposal.Tie;
    }

    private IEnumerable<Move> ShiftsOf(int hole) =>
        from other in neighbourhoods.Near(hole)
        where session.Best.Layout.Holes.Contains(hole) && _rules.CanFasten(session.Best.Layout, other, hole)
        select Move.Shift(hole, other);
}
