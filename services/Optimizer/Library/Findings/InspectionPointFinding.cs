using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Search.Planning;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>
/// Where to check the gap after fastening. The points are chosen on some draws, and tested on others.
/// </summary>
internal sealed class InspectionPointFinding : IFinding
{
    /// <summary>If few draws fail, those that come nearest stand in for them, up to this share of all.</summary>
    private const double LeastHardShare = 0.1;

    private const int LeastHardDraws = 60;

    public async Task AddToAsync(V1.Findings findings, Study study)
    {
        GaugePlace[] places = [.. RereadsOf(study).Union(study.InspectionPoints > 0 ? await ChooseAsync(study) : [])];
        if (study.InspectionPoints + places.Length > 0)
            findings.Inspection = await TestAsync(study, [.. places.Take(V1.Limits.Readings)]);
    }

    /// <summary>Any points will do, so long as what is said of them is true.</summary>
    public async Task<string?> ProblemOfAsync(V1.Findings recorded, Study study)
    {
        const string Problem = "its inspection points are not as its draws solve to";
        int most = study.InspectionPoints + RereadsOf(study).Count();
        if (recorded.Inspection is not { } plan || most == 0)
            return recorded.Inspection is null && most == 0 ? null : Problem;
        try
        {
            var stack = new V1.JointStack(study.Joint);
            GaugePlace[] places = [.. plan.Points.Select(point => point.Place.ToPlace(stack, "points"))];
            return places.Length <= most && AreAlike(plan, await TestAsync(study, places)) ? null : Problem;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            return Problem;
        }
    }

    private static IEnumerable<GaugePlace> RereadsOf(Study study) => study.Request.Assurance?.Observed.Count > 0
        ? new GaugeSites(study.Joint).StillToReadIn(study.Request, study.Layout).Select(reading => reading.Place)
        : [];

    private static async Task<GaugePlace[]> ChooseAsync(Study study)
    {
        (Target target, int count) = (study.Request.Target, new ConformancePlan(study.Request).DrawsForPoints);
        var batch = new DrawBatch(study.Layout, target.Criterion, study.Request.DrawsWithout(null), First: 0, count);
        DrawOutcome[] outcomes = await study.Scorer.SolveDrawsAsync(batch, study.Cancellation);

        // Where many fail, the worst of them would be caught anywhere, so those that fail are taken as they come.
        int[] failing = [.. Enumerable.Range(0, count).Where(draw => !outcomes[draw].Meets(target))];
        IEnumerable<int> nearest = Enumerable.Range(0, count)
            .OrderByDescending(draw => outcomes[draw].GapUnder(target.Criterion))
            .Take(Math.Max(LeastHardDraws, (int)(LeastHardShare * count)));
        IEnumerable<int> hard = failing.Union(nearest).Take(V1.Limits.HardDraws);
        return await study.Scorer.ChoosePlacesAsync(batch, hard, study.InspectionPoints, study.Cancellation);
    }

    private static async Task<V1.InspectionPlan> TestAsync(Study study, GaugePlace[] places)
    {
        DrawOutcome[] outcomes = await Predictions.SolveAsync(study, places);
        DrawOutcome[] failing = Array.FindAll(outcomes, outcome => !outcome.Meets(study.Request.Target));
        var sites = new GaugeSites(study.Joint);
        V1.InspectionPoint PointAt(GaugePlace place, int index) => new()
        {
            Place = place.ToWire(),
            Site = sites.SiteOf(place),
            Predicted = Predictions.At(index, outcomes),
        };
        return new V1.InspectionPlan
        {
            Points = { places.Select(PointAt) },
            Draws = outcomes.Length,
            Failing = failing.Length,
            Caught = failing.Count(outcome => outcome.Gaps.Any(study.Request.Criterion.IsOpen)),
        };
    }

    /// <summary>A draw may lie at the tolerance.</summary>
    private static bool AreAlike(V1.InspectionPlan recorded, V1.InspectionPlan solved) =>
        recorded.Draws == solved.Draws
        && Math.Abs(recorded.Failing - solved.Failing) <= 1 && Math.Abs(recorded.Caught - solved.Caught) <= 1
        && recorded.Points.Zip(solved.Points).All(pair =>
            pair.Second.Site.Equals(pair.First.Site)
                && Predictions.AreAlike(pair.First.Predicted, pair.Second.Predicted));
}
