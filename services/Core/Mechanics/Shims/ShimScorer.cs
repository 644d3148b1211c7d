using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Shims;

/// <summary>
/// Shims a joint. With r the gap under the check forces, a shim of t = r fills each point of the tolerance zone where
/// r is over the tolerance. The full forces then act on the gap g − t. While they only check, elastic fasteners are
/// constant forces too.
/// </summary>
public sealed class ShimScorer(BatchScorer measured, WorkspacePool workspaces)
{
    /// <summary>
    /// In the smooth terms, a gap that stays twice the tolerance costs as much as so many shimmed points.
    /// </summary>
    private const double PriceOfOpening = 20;

    private readonly JointShape _shape = measured.Condition.Shape;
    private readonly Recent<(Layout, double, double), Task<BatchScorer>> _shimmed = new(most: 2);
    private readonly Lazy<PullUp> _pullUp = new(() => new PullUp(measured.Condition.Shape));

    /// <summary>A scorer for the joint with the shims that one layout needs, on every sample.</summary>
    public Task<BatchScorer> ShimmedForAsync(Layout layout, Criterion criterion) => _shimmed.Get(
        (layout, criterion.Shimming!.CheckForce, criterion.Tolerance), () => ShimEverySampleAsync(layout, criterion));

    /// <summary>By point, the thickness of the shim that <see cref="ShimmedForAsync"/> has put in a sample.</summary>
    public double[] ThicknessesIn(BatchScorer shimmed, int sample)
    {
        double[] thicknesses = measured.Condition.InitialGaps(sample)[.._shape.Points.Length].ToArray();
        ReadOnlySpan<double> left = shimmed.Condition.InitialGaps(sample);
        for (int point = 0; point < thicknesses.Length; point++)
            thicknesses[point] -= left[point];
        return thicknesses;
    }

    /// <summary>Each candidate gets its own shims.</summary>
    internal Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        List<Piece> pieces = Piece.OfCostlyMoves(batch, measured.Solver.Threads.Idle);
        Layout checking = Checking(batch.Base, batch.Criterion);
        return measured.Solver.EachPieceAsync(
            pieces.ConvertAll(piece => piece with { Base = checking }),
            (workspace, piece) => Array.ConvertAll(piece.Moves, move => Score(workspace, batch, checking, move)),
            cancellation);
    }

    /// <summary>A rounded step from 0 to 1 at the tolerance.</summary>
    [MethodImpl(Simd.Inline)]
    private static double RoundedCount(double gap, Criterion criterion)
    {
        double power = Math.Max(gap / criterion.Tolerance, 1e-6);
        for (int doubling = 0; doubling < 4; doubling++)
            power *= power;
        return power / (1 + power);
    }

    /// <summary>Lighter forces are part of the layout that is solved.</summary>
    private Layout Checking(Layout layout, Criterion criterion) => RelaxedLayout.Of(
        layout.Holes, layout.Holes.Select(hole => FractionAt(hole, criterion)));

    private double FractionAt(int hole, Criterion criterion) =>
        Math.Min(1, criterion.Shimming!.CheckForce / _shape.Holes[hole].Force);

    private Score Score(Workspace workspace, Batch batch, Layout checking, Move move)
    {
        (Criterion criterion, Layout layout) = (batch.Criterion, batch.Base.After(move));
        int[] added = [.. layout.Holes.Except(checking.Holes)];
        double[] fractions = Array.ConvertAll(added, hole => FractionAt(hole, criterion));
        var change = new Move([.. checking.Holes.Except(layout.Holes)], added, fractions);
        Score ScoreOf(Tally tally) => tally.ToScore(_shape, criterion, batch.Samples.Count);

        Tally total = default;
        foreach (int sample in batch.Samples.TakeWhile(_ => !batch.IsOverCutoff(ScoreOf(total))))
        {
            workspace.Solve(workspace.AnchorAt(checking, sample), checking, change);
            Tally shims = Shim(workspace, sample, layout, criterion, workspace.Shimmed, slot: 0);
            bool isHopeless = batch.IsOverCutoff(ScoreOf(total + shims));
            total += isHopeless ? shims : Fasten(workspace, sample, layout, criterion, shims);
        }

        return ScoreOf(total);
    }

    /// <summary>
    /// Puts a sample with its shims in another condition, from the solver's gaps under the check force.
    /// </summary>
    /// <returns>A lower bound on the sample's tally.</returns>
    [MethodImpl(Simd.Hot)]
    private Tally Shim(
        Workspace workspace, int sample, Layout layout, Criterion criterion, ContactCondition shimmed, int slot)
    {
        Span<double> gaps = shimmed.InitialGaps(slot);
        ReadOnlySpan<double> checkedGaps = workspace.Solver.Gaps;
        measured.Condition.InitialGaps(sample).CopyTo(gaps);
        (double count, double thickest, double smooth) = (0, 0, 0);
        foreach (int point in _shape.ZonePoints)
        {
            // No shim holds up a floating part that has fallen away.
            double gap = checkedGaps[point] < _shape.WidestGap ? checkedGaps[point] : 0;
            smooth += RoundedCount(gap, criterion);
            if (criterion.IsOpen(gap))
                (gaps[point], count, thickest) = (gaps[point] - gap, count + 1, Math.Max(thickest, gap));
        }

        _shape.SetSpringTerms(gaps, ContactCondition.EmptyRest);
        double force = criterion.Shimming!.CheckForce;
        Totals totals = new Totals(maxGap: 0, defects: 0, maxContactForce: 0)
            .Raised(Measure.CheckForce, force)
            .Raised(Measure.ShimShare, count)
            .Raised(Measure.MaxShim, thickest)
            .Raised(Measure.ShimRate, Math.Min(count, 1))
            .Raised(Measure.PullUp, _pullUp.Value.Of(layout, force));
        (shimmed.Shims ??= new Totals[shimmed.Shape.Samples])[slot] = totals;
        return new Tally(totals, criterion.Objective == Objective.ShimShare ? smooth : 0, 1) { IsPartial = true };
    }

    /// <summary>Goes on to the full forces, from the points that touch under the check force.</summary>
    private Tally Fasten(Workspace workspace, int sample, Layout layout, Criterion criterion, Tally shims)
    {
        int[] touching = [.. workspace.Solver.Touching()];
        Array.Sort(touching);
        Tally atRest = workspace.FastenOther(workspace.Shimmed, layout, touching, sample, criterion);
        if (criterion.Objective == Objective.ShimShare)
            atRest = atRest with { Smooth = shims.Smooth + PriceOfOpening * Opening(workspace.Solver.Gaps, criterion) };
        return criterion.LoadCase == LoadCase.AtRest
            ? atRest
            : measured.ScorerFor(criterion).Load(workspace, layout, atRest, criterion, _ => { });
    }

    /// <summary>The sum of what the gaps exceed the tolerance by, in tolerances.</summary>
    private double Opening(ReadOnlySpan<double> gaps, Criterion criterion)
    {
        double sum = 0;
        foreach (int point in _shape.ZonePoints)
            sum += Math.Max(0, Math.Min(gaps[point], _shape.WidestGap) / criterion.Tolerance - 1);
        return sum;
    }

    /// <summary>Other calls wait for it too, so no caller's cancellation stops it.</summary>
    private async Task<BatchScorer> ShimEverySampleAsync(Layout layout, Criterion criterion)
    {
        ContactCondition shimmed = measured.Condition.WithSamples(_shape.Samples);
        (shimmed.Shims, shimmed.LoadTerms) = (new Totals[_shape.Samples], measured.Condition.LoadTerms);
        Layout checking = Checking(layout, criterion);
        Tally ShimSample(Workspace workspace, int sample)
        {
            workspace.Solve(workspace.AnchorAt(checking, sample), checking, Move.None);
            return Shim(workspace, sample, layout, criterion, shimmed, slot: sample);
        }

        int[] samples = [.. Enumerable.Range(0, _shape.Samples)];
        await measured.Solver.EachSampleAsync(checking, samples, ShimSample, CancellationToken.None);
        return new BatchScorer(shimmed, workspaces);
    }
}
