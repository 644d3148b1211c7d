using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Mechanics.Inspecting;

/// <param name="HardDraws">The numbers of the draws to catch.</param>
/// <param name="Reached">The contact points that a gauge reaches.</param>
public sealed record PlaceRequest(
    Layout Layout, Criterion Criterion, Draws Draws, IReadOnlyList<int> HardDraws, int[] Reached, int Count);

/// <summary>
/// Chooses the points at which most of some hard draws show a gap over the tolerance. A point that only comes near
/// counts for a little, so that spare points go where other failures would show. It takes the best next point each
/// time, and then exchanges points while that gains.
/// </summary>
public static class PlaceChoice
{
    /// <summary>
    /// What a point is worth that has a draw's widest gap, or just the tolerance, and is not over it.
    /// </summary>
    private const float NearMiss = 0.3f;

    private const int Steepness = 8, MostPasses = 3;

    public static async Task<GaugePlace[]> ChoosePlacesAsync(
        this DrawScorer scorer, PlaceRequest request, CancellationToken cancellation)
    {
        JointShape shape = scorer.Solver.Condition.Shape;
        int[] draws = [.. request.HardDraws.Distinct().Order()];
        float[][] worth = Array.ConvertAll(request.Reached, _ => new float[draws.Length]);
        void Note(int draw, int sample, Workspace workspace, Tally tally)
        {
            ReadOnlySpan<double> gaps = workspace.Solver.Gaps;
            double aim =
                Math.Clamp(tally.Totals[Measure.MaxGap], Criterion.GapSlack, request.Criterion.WidestClosedGap);
            int column = Array.BinarySearch(draws, draw);
            for (int row = 0; row < worth.Length; row++)
                worth[row][column] = WorthOf(gaps[request.Reached[row]], aim, request.Criterion);
        }

        await scorer.FastenEachAsync(request.Layout, request.Criterion, request.Draws, draws, Note, cancellation);
        List<int> chosen = await scorer.Solver.Threads.RunAsync(() => Choose(worth, request.Count), cancellation);
        return
        [
            .. chosen.Select(row => request.Reached[row]).Order()
                .Select(point => new GaugePlace(shape.Points[point].Upper, [shape.Points[point].Node], [1])),
        ];
    }

    private static float WorthOf(double gap, double aim, Criterion criterion) =>
        criterion.IsOpen(gap) ? 1 : NearMiss * (float)Math.Pow(Math.Clamp(gap / aim, 0, 1), Steepness);

    private static List<int> Choose(float[][] worth, int count)
    {
        List<int> chosen = [];
        while (chosen.Count < Math.Min(count, worth.Length))
            chosen.Add(BestBeside(chosen, worth));
        for (int pass = 0; pass < MostPasses; pass++)
        {
            HashSet<int> before = [.. chosen];
            for (int turn = 0; turn < before.Count; turn++)
            {
                chosen.RemoveAt(0);
                chosen.Add(BestBeside(chosen, worth));
            }

            if (before.SetEquals(chosen))
                break;
        }

        return chosen;
    }

    /// <summary>Of points that gain the same, the one that is worth most on its own wins.</summary>
    private static int BestBeside(List<int> chosen, float[][] worth)
    {
        Algebra.Checkpoint.Pass();
        float[] covered = [.. worth[0].Select((_, draw) => chosen.Select(row => worth[row][draw]).Append(0).Max())];
        (double Gain, double Alone) ValueOf(int row)
        {
            (float[] own, double gain, double alone) = (worth[row], 0, 0);
            for (int draw = 0; draw < own.Length; draw++)
                (gain, alone) = (gain + Math.Max(own[draw] - covered[draw], 0), alone + own[draw]);
            return (gain, alone);
        }

        return Enumerable.Range(0, worth.Length).Except(chosen).MaxBy(ValueOf);
    }
}
