using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Mads;

/// <summary>A MADS problem whose points stand for layouts. Each evaluation is one recorded iteration.</summary>
internal abstract class LayoutProblem(SearchSession session) : IMadsProblem
{
    protected SearchRequest Request => session.Request;

    protected Ranking Ranking => session.Ranking;

    public abstract double[]? Repair(double[] point);

    public abstract Layout ToLayout(double[] point);

    public virtual double Penalty(double[] point) => 0;

    public async Task<MadsPoint?> FirstBetterAsync(string phase, MadsPoint incumbent, IReadOnlyList<double[]> points)
    {
        Layout layout = ToLayout(incumbent.X);
        string reason = phase == "poll"
            ? "Try the poll points in random order; take the first that improves."
            : "Try the search step's point; take it if it improves.";
        Move[] moves = [.. points.Select(point => layout.MoveTo(ToLayout(point)))];
        Iteration iteration = await session.DecideAsync(new MoveProposal(phase, reason, layout, moves)
        {
            Rule = Rule.First,
            BaseMerit = incumbent.Value - Penalty(incumbent.X),
            Threshold = incumbent.Value - Proposal.Tie,
            Handicaps = [.. points.Select(Penalty)],
        });
        return iteration.Chosen is int chosen
            ? new MadsPoint(points[chosen], iteration.Proposal.HandicappedMerit(iteration.TakenTrial))
            : null;
    }
}
