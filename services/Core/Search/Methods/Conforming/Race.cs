using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>
/// Picks the most probable of the layouts that did best in a sub-search. A few hard draws rank them only roughly. So
/// all get the same fresh draws, and the better half goes on with twice as many, until one is left.
/// </summary>
/// <param name="entrants">How many layouts start.</param>
internal sealed class Race(SearchRequest request, int entrants)
{
    public const int MostDraws = 32 * FirstDraws;

    private const int FirstDraws = 48;

    private readonly Dictionary<Layout, double> _merits = [];
    private readonly Ranking _ranking = new(request);
    private readonly MeritTarget _target = new(request);
    private double _bar = double.PositiveInfinity;

    /// <summary>Enters the candidates of one iteration of the sub-search.</summary>
    public void Enter(Iteration iteration)
    {
        bool MayPass(Trial trial) => request.Scenario is not null || _target.IsMetBy(trial.Merit);
        foreach (Trial trial in iteration.Trials.Where(each => !each.IsAbandoned && each.Merit < _bar && MayPass(each)))
        {
            Layout layout = iteration.Proposal.Base.After(trial.Move);
            if (_ranking.Admits(layout))
                _merits.TryAdd(layout, trial.Merit);
        }

        if (_merits.Count > 4 * entrants)
            KeepTheBest();
    }

    /// <summary>Null if no layout has entered.</summary>
    /// <param name="solve">A layout on the first so many of the race's draws.</param>
    public async Task<Layout?> RunAsync(Func<Layout, int, Task<DrawOutcome[]>> solve)
    {
        KeepTheBest();
        Layout[] field = [.. Ranked()];
        for (int draws = FirstDraws; field.Length > 1; draws = Math.Min(2 * draws, MostDraws))
        {
            List<(Layout Layout, double Use)> results = [];
            foreach (Layout layout in field)
                results.Add((layout, DrawTails.MeanOf((await solve(layout, draws)).Select(UseIn))));
            field = [.. results.OrderBy(result => result.Use).Take(field.Length / 2).Select(result => result.Layout)];
        }

        return field.FirstOrDefault();
    }

    /// <summary>A draw that fails counts alike however far it fails, and more than any that holds.</summary>
    private double UseIn(DrawOutcome outcome) =>
        outcome.Meets(request.Target) ? Math.Min(1, outcome.UseUnder(request.Criterion)) : 1.1;

    private IEnumerable<Layout> Ranked() =>
        _merits.OrderBy(entry => entry.Value).ThenBy(entry => $"{entry.Key}", StringComparer.Ordinal)
            .Select(entry => entry.Key);

    private void KeepTheBest()
    {
        foreach (Layout layout in Ranked().Skip(entrants).ToArray())
        {
            _bar = Math.Min(_bar, _merits[layout]);
            _merits.Remove(layout);
        }
    }
}
