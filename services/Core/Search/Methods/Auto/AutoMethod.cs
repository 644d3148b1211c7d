using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Methods.Exact;
using FixtureMesh.Search.Methods.Sequences;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// The default. It runs rounds of its plan's strategy: flooding, annealing or levelling. If the caller has given a
/// budget, longer rounds follow. It turns to a proof once the plan finds that cheap, which may be at once.
/// </summary>
internal sealed class AutoMethod(SearchSession session)
{
    private readonly SearchPlan _plan = session.Plan;
    private readonly Neighbourhoods _neighbourhoods = new(session.Request);
    private readonly Levelling _levelling = new(session);

    /// <summary>The rounds of levelling that gained nothing. Only those make the next one longer.</summary>
    private long _idleRounds;

    public static Task RunAsync(SearchSession session) => session.Plan.Strategy == Strategy.Sequencing
        ? new SequenceMethod(session).RunAsync()
        : new AutoMethod(session).FindHolesAsync();

    private async Task FindHolesAsync()
    {
        await session.StartAsync(
            _plan.Levelling.StartsEven ? StartLayouts.Centred(session.Request) : StartLayouts.GivenOrSpread(session));
        for (long round = 0, spent = 0; !_plan.Rounds.IsProofDue(spent); round++)
        {
            int length = RoundsPlan.LengthAfter(_plan.Strategy == Strategy.Levelling ? _idleRounds : round);
            spent += length * _plan.Rounds.FirstLayouts;
            bool mayEnd = await RunRoundAsync(round, length);
            if (mayEnd && !session.Request.HasBudget)
                return;
        }

        await ExactMethod.RunAfterStartAsync(session);
    }

    /// <summary>Returns whether a search with no budget ends here.</summary>
    private Task<bool> RunRoundAsync(long round, int length) => _plan.Strategy switch
    {
        Strategy.Flooding => FloodAsync(length),
        Strategy.Annealing => AnnealAsync(round, length),
        Strategy.Levelling => LevelAsync(round, length),
        _ => throw new InvalidOperationException($"The strategy {_plan.Strategy} has no rounds."),
    };

    private async Task<bool> FloodAsync(int length)
    {
        await new Flood(session, _neighbourhoods).RunAsync(length * _plan.Rounds.FirstLayouts);
        return true;
    }

    private async Task<bool> AnnealAsync(long round, int length)
    {
        await new Annealing(session).RunAsync(session.Best.Layout, length * AnnealingPlan.FirstSweeps);
        await PolishAsync(round, length);
        return round > 0;
    }

    private async Task<bool> LevelAsync(long round, int length)
    {
        if (await _levelling.RunRoundAsync(isFirst: round == 0, length))
            return false;
        if (_plan.Polish.FollowsLevelling)
            await PolishAsync(++_idleRounds, length);
        return true;
    }

    /// <summary>Scores whole layouts near the best one. A phase that the plan gives none does nothing.</summary>
    private async Task PolishAsync(long round, int length)
    {
        PolishPlan polish = _plan.Polish;
        await new Sweep(session, _neighbourhoods).RunAsync(polish.SweepLayouts(length));
        await new PlainAnnealing(session, _neighbourhoods).RunAsync(polish.WalkLayouts(round));
        await new Flood(session, _neighbourhoods).RunAsync(polish.FloodLayouts(round, length), scouts: false);
    }
}
