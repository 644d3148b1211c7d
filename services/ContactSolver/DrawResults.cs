using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver;

/// <summary>The two forms in which solved draws are returned.</summary>
internal static class DrawResults
{
    public static SolveDrawsResponse ListOf(DrawResult result) => new()
    {
        Outcomes =
        {
            from outcome in result.Outcomes
            select new DrawOutcome
            {
                Sample = outcome.Sample,
                Measures = outcome.Measures.ToWire(),
                Gaps = { outcome.Gaps },
            },
        },
    };

    public static SolveDrawsResponse MapOf(LoadedModel model, DrawResult result)
    {
        double ShareAt(int point) => (double)result.OpenCounts[point] / result.Outcomes.Length;
        ChanceMap MapAt(int[] points) => new() { SharesOverTolerance = { points.Select(ShareAt) } };
        return new SolveDrawsResponse { Interfaces = { model.PointsByInterface().Select(MapAt) } };
    }
}
