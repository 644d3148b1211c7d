using FixtureMesh.Domain;
using FixtureMesh.Mechanics.DrillPlans;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>
/// Finds the margins with which a plan for the measured aircraft holds on the real ones. The draws show how far each
/// hole's drilling gap scatters, σ. The hole's margin is z σ, and z is found by bisection. A margin says nothing of a
/// load, or of a hole that is closed as measured, so a draw that fails there joins the aircraft instead.
/// </summary>
internal sealed class HoleMargins(PlanRequest request)
{
    public const int MostHardDraws = 8;

    private const int MostRounds = 7, HardDrawsPerRound = 2;

    /// <summary>The first z, how it grows until a plan holds, and how closely it is found.</summary>
    private const double FirstZ = 2.4, StepOfZ = 0.6, PrecisionOfZ = 0.1;

    /// <summary>A margin is at most this share of the tolerance.</summary>
    private const double MostMargin = 0.9;

    private readonly double[] _scatter = new double[request.Rules.Holes];
    private readonly List<int> _hardDraws = [];
    private double _z, _tooLow, _highEnough = double.PositiveInfinity;
    private int _rounds;

    /// <summary>The next task to try, or null if the search is over.</summary>
    /// <param name="tried">The plan of the last task. The first has no margins.</param>
    public PlanTask? After(Confirmed tried)
    {
        // A plan that is not sound was not tried on draws: its margins are too wide for every hole to be reached.
        bool fallsShort = tried.Draws.Length > 0 && tried.Plan.ShortfallFrom(request.Search.Assurance) > 0;
        (_tooLow, _highEnough) = fallsShort ? (_z, _highEnough) : (_tooLow, _z);
        if (++_rounds > MostRounds || _highEnough - _tooLow < PrecisionOfZ)
            return null;
        if (fallsShort && _z > 0)
            AddHardDraws(tried);
        if (tried.Draws.Length > 0)
            NoteScatter(tried);
        _z = double.IsFinite(_highEnough) ? (_tooLow + _highEnough) / 2 : Math.Max(FirstZ, _z + StepOfZ);
        return request.Task with
        {
            Margins = [.. Enumerable.Range(0, _scatter.Length).Select(MarginOf)],
            Samples = [.. request.Search.Samples, .. _hardDraws.Select(draw => request.Search.Joint.Samples + draw)],
            Draws = _hardDraws.Count > 0 ? request.Search.DrawsWithout(null) : null,
        };
    }

    private double MarginOf(int hole) => Math.Min(_z * _scatter[hole], MostMargin * request.Criterion.Tolerance);

    /// <summary>Only the wider half counts, since a gap cannot fall below 0.</summary>
    private void NoteScatter(Confirmed tried)
    {
        foreach ((int index, PlanStep step) in tried.Plan.Steps.Index().Where(step => step.Item.Drills))
        {
            double Widening(WalkedAircraft draw) =>
                Math.Max(0, draw.Figures[index] - tried.Measured.Aircraft[draw.Sample].Figures[index]);
            double scatter = Math.Sqrt(2 * tried.Draws.Average(draw => Widening(draw) * Widening(draw)));
            _scatter[step.Hole] = _scatter[step.Hole] > 0 ? (_scatter[step.Hole] + scatter) / 2 : scatter;
        }
    }

    private void AddHardDraws(Confirmed tried)
    {
        Criterion criterion = request.Criterion;
        bool IsBeyondMargins(WalkedAircraft draw) =>
            new PlanWalk(tried.Plan.Steps, [draw]).FirstFaultUnder(criterion) is { } fault
            && (fault.Kind == StepFaultKind.OverALimit
                || tried.Measured.FigureAt(fault.Step) <= (1 - MostMargin) * criterion.Tolerance);
        IEnumerable<int> hardest =
            from draw in tried.Draws.Index()
            where IsBeyondMargins(draw.Item) && !_hardDraws.Contains(draw.Index)
            orderby draw.Item.Outcome.UseUnder(criterion) descending
            select draw.Index;
        _hardDraws.AddRange([.. hardest.Take(Math.Min(HardDrawsPerRound, MostHardDraws - _hardDraws.Count))]);
    }
}
