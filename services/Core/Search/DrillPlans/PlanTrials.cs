using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>Tries a plan on twice as many of the search's draws, until they show whether it reaches the aim.</summary>
internal static class PlanTrials
{
    /// <summary>A plan costs as much as hundreds of layouts, so its trial ends sooner than theirs.</summary>
    private const int MostDoublings = 3;

    /// <summary>No draws if the target allows for no error.</summary>
    public static async Task<WalkedAircraft[]> RunAsync(
        PlanRequest request, IPlanSolver solver, PlanStep[] steps, CancellationToken cancellation)
    {
        if (request.Search.Assurance is not { } assurance)
            return [];
        Draws draws = request.Search.DrawsWithout(null);
        WalkedAircraft[] walked = [];
        int first = new ConformancePlan(request.Search).FirstTrialDraws;
        for (int count = first; count <= first << MostDoublings; count *= 2)
        {
            int[] more = [.. Enumerable.Range(walked.Length, count - walked.Length)];
            walked = [.. walked, .. await solver.WalkAsync(steps, request.Criterion, more, draws, cancellation)];
            int conforming = walked.Count(draw => draw.Outcome.Meets(request.Search.Target));
            bool isShown = DrawProposal.ShownBy(conforming, count) >= assurance.SearchAim;
            if (isShown || conforming < assurance.Confidence * count)
                break;
        }

        return walked;
    }
}
