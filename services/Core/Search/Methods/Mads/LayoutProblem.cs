using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

/// <summary>A MADS problem whose points stand for layouts. Each evaluation is one recorded iteration.</summary>
internal abstract class LayoutProblem(SearchSession session) : IMadsProblem
{
    protected SearchRequest Request => session.Request;

    public abstract double[]? Repair(double[] point);

    public abstract Layout ToLayout(double[] point);

    public virtual double Penalty(double[] point) => 0;

    public async Task<MadsPoint?> FirstBetterAsync(string step, MadsPoint incumbent, IReadOnlyList<double[]> points)
    {
        Layout layout = ToLayout(incumbent.X);
        string reason = step == "poll"
            ? "Try the poll points in random order; take the first that improves."
            : "Try the search step's point; take it if it improves.";
        Iteration iteration = await session.DecideAsync(new Proposal(step, reason, layout, [.. points.Select(point => layout.MoveTo(ToLayout(point)))])
        {
            Rule = Rule.First,
            BaseValue = incumbent.Value - Penalty(incumbent.X),
            Threshold = incumbent.Value - Proposal.Tie,
            Handicaps = [.. points.Select(Penalty)],
        });
        return iteration.Chosen is int chosen ? new MadsPoint(points[chosen], iteration.Proposal.MeritOf(chosen, iteration.TakenTrial)) : null;
    }
}
