using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver;

/// <summary>Checks requests against a model.</summary>
internal static class SolverRequests
{
    public static Batch ToBatch(V1.ScoreBatchRequest request, JointShape joint, Criterion criterion, int[] samples)
    {
        if (request.Moves.Count == 0 || request.Moves.Count > V1.Limits.BatchMoves)
            throw Refusal.Invalid("moves", $"a batch holds 1 to {V1.Limits.BatchMoves:N0} moves");
        Refusal.Unless(!double.IsNaN(request.Cutoff), "cutoff", "is not a number");
        Layout layout = ToLayout(request.Base, joint, "base");
        var moves = new Move[request.Moves.Count];
        Func<Move, MoveFault?> faultOf = joint.Fasteners.CheckOfMovesFrom(layout, joint.Holes.Length);
        for (int i = 0; i < moves.Length; i++)
        {
            if (faultOf(moves[i] = request.Moves[i].ToMove()) is (string part, string problem))
                throw Refusal.Invalid($"moves[{i}].{part}", problem);
        }

        bool hasShares = !layout.HasFullForces || Array.Exists(moves, move => move.ForceFractions.Length > 0);
        Refusal.Unless(criterion.Shimming is null || !hasShares, "criterion.check_force", "needs full forces");
        Refusal.Unless(
            criterion.Shimming is null || request.Draws is null,
            "draws",
            "a shim is made for a measured gap, and not for a draw; use SolveDraws");
        return new Batch(layout, moves, criterion, samples)
        {
            Cutoff = request.HasCutoff ? request.Cutoff : double.PositiveInfinity,
            IsGuided = request.Guided,
        };
    }

    public static RangeScan ToScan(V1.ScanRangeRequest request, JointShape joint, Criterion criterion, int[] samples)
    {
        RequireNoShims(criterion);
        Refusal.Unless(!joint.Fasteners.HasOrder, "range", "has no order, and this joint's fasteners are elastic");
        Layout layout = ToLayout(request.Base, joint, "base");
        LayoutRange range = request.Range?.ToRange() ?? throw Refusal.Invalid("range", "is required");
        if (FaultOfFreeHoles(range.Holes, layout, joint) is (_, string problem))
            throw Refusal.Invalid("range.holes", problem);
        Refusal.Unless(range.Choose >= 0 && range.Choose <= range.Holes.Count, "range.choose", "must be from 0 to the number of holes in the range");
        Refusal.Unless(range.Count > 0 && range.Count <= V1.Limits.RangeLayouts, "range.count", $"must be from 1 to {V1.Limits.RangeLayouts:N0}");
        Refusal.Unless(
            range.First is >= 0 and < Combinations.MostRanks && range.First + range.Count <= Combinations.Count(range.Holes.Count, range.Choose),
            "range.first", "the range reaches past the last layout");
        Refusal.Unless(!double.IsNaN(request.Cutoff), "cutoff", "is not a number");
        double cutoff = request.HasCutoff ? request.Cutoff : double.PositiveInfinity;
        Refusal.Unless(request.MaxSolves >= 0, "max_solves", "must not be negative");
        return new RangeScan(layout, range, criterion.ForSearch(), samples, cutoff)
        {
            MaxSolves = request.HasMaxSolves ? request.MaxSolves : long.MaxValue,
        };
    }

    public static PatchSearch ToPatchSearch(
        V1.SearchPatchesRequest request, JointShape joint, Criterion criterion, int[] samples, int cases)
    {
        const int MostSolves = 1_000_000;
        RequireNoShims(criterion);
        Layout layout = ToLayout(request.Base, joint, "base");
        Patch[] patches =
            [.. request.Patches.Select(patch => new Patch([.. patch.Holes], patch.Change, patch.Attempt))];
        Refusal.Unless(layout.HasFullForces, "base.shares", "must be empty");
        bool haveHoles =
            patches.Length > 0 && patches.All(patch => patch.Holes.Length is > 0 and <= PatchPlan.MostHoles);
        Refusal.Unless(haveHoles, "patches", $"give at least one, with 1 to {PatchPlan.MostHoles:N0} holes each");
        Refusal.Unless(patches.All(patch => patch.Change is >= -1 and <= 1), "patches", "a change must be -1, 0 or 1");
        if (patches.Any(patch => FaultOfFreeHoles(patch.Holes, Layout.Empty, joint) is not null))
            throw Refusal.Invalid("patches", $"must hold distinct hole indexes from 0 to {joint.Holes.Length - 1}");
        Refusal.Unless(request.Margin >= 0, "margin", "must be 0 or more");
        Refusal.Unless(request.Heat is >= 0 and <= 1, "heat", "must be from 0 to 1");
        Refusal.Unless(
            request.MaxSolves >= samples.Length / cases && request.MaxSolves <= MostSolves,
            "max_solves",
            $"must be from the number of samples to {MostSolves:N0}");
        var plan = new PatchPlan(
            patches, request.Margin, request.Heat, request.MaxSolves * cases, request.Seed, request.MinSpacing);
        return new PatchSearch(layout, plan with { Aim = AimOf(request, criterion) }, criterion.ForSearch(), samples);
    }

    private static PatchAim AimOf(V1.SearchPatchesRequest request, Criterion criterion)
    {
        if (!request.SeeksFewestDefects)
            return request.SeeksLowestPeak ? PatchAim.LowestPeak : PatchAim.Drift;
        Refusal.Unless(!request.SeeksLowestPeak, "seeks_fewest_defects", "does not go with seeks_lowest_peak");
        Refusal.Unless(
            criterion.Objective.CountsDefects, "seeks_fewest_defects", "needs the objective of the defect probability");
        return PatchAim.FewestDefects;
    }

    public static DrawBatch ToDrawBatch(
        V1.SolveDrawsRequest request, JointShape joint, Criterion criterion, Draws draws)
    {
        Refusal.Unless(request.First is >= 0 and <= 1_000_000_000, "first", "must be from 0 to 1,000,000,000");
        Refusal.Unless(
            request.Count > 0 && request.Count <= V1.Limits.Draws, "count", $"must be from 1 to {V1.Limits.Draws:N0}");
        Layout layout = ToLayout(request.Layout, joint, "layout");
        return new DrawBatch(layout, criterion.ForSearch(), draws, request.First, request.Count);
    }

    public static Layout ToLayout(V1.Layout? layout, JointShape joint, string field)
    {
        layout ??= new();
        var whole = new Move([], [.. layout.Holes], [.. layout.Shares]);
        if (FaultOf(whole, Layout.Empty, joint.Fasteners, joint) is (string part, string problem))
            throw Refusal.Invalid($"{field}.{(part == "add" ? "holes" : part)}", problem);
        return whole.ForceFractions.Length > 0
            ? RelaxedLayout.Of(whole.Add, whole.ForceFractions)
            : joint.Fasteners.LayoutOf(whole.Add);
    }

    public static Move ToMove(V1.Move? given, Layout layout, JointShape joint)
    {
        Move move = given?.ToMove() ?? Move.None;
        return FaultOf(move, layout, joint.Fasteners, joint) is (string part, string problem)
            ? throw Refusal.Invalid($"move.{part}", problem)
            : move;
    }

    /// <summary>Constant forces may be asked for step by step too, so a hole may recur on any joint.</summary>
    public static int[] ToSequence(IEnumerable<int> sequence, JointShape joint)
    {
        int[] steps = [.. sequence];
        return FaultOf(new Move([], steps, []), Layout.Empty, FastenerKind.Elastic, joint) is (_, string problem)
            ? throw Refusal.Invalid("sequence", problem)
            : steps;
    }

    /// <summary>For a call that tries many states, and so has no one layout to make shims for.</summary>
    public static void RequireNoShims(Criterion criterion) => Refusal.Unless(
        criterion.Shimming is null,
        "criterion.check_force",
        "does not apply to this call; put the shims in the model with PlaceShims");

    public static int[] ToSamples(IReadOnlyList<int> samples, JointShape joint)
    {
        if (samples.Any(sample => (uint)sample >= joint.Samples) || samples.Distinct().Count() < samples.Count)
            throw Refusal.Invalid("samples", $"must be distinct indexes from 0 to {joint.Samples - 1}");
        return samples.Count > 0 ? [.. samples] : [.. Enumerable.Range(0, joint.Samples)];
    }

    /// <summary>Null if the holes are distinct, and the layout leaves them free.</summary>
    private static MoveFault? FaultOfFreeHoles(IEnumerable<int> holes, Layout layout, JointShape joint) =>
        FaultOf(new Move([], [.. holes], []), layout, FastenerKind.Constant, joint);

    private static MoveFault? FaultOf(Move move, Layout layout, FastenerKind fasteners, JointShape joint) =>
        fasteners.CheckOfMovesFrom(layout, joint.Holes.Length)(move);
}
