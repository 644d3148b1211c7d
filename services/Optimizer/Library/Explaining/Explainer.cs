using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>Finds what each hole does for a run's layout, by solving the layout with that one hole changed.</summary>
internal sealed class Explainer(RunResult result, CancellationToken cancellation)
{
    /// <summary>
    /// For the fasteners' other holes, and again for the free holes: some ten seconds. A solve costs points^1.5.
    /// </summary>
    private const double MostWork = 3e9;

    /// <summary>So many are tried whatever they cost.</summary>
    private const int LeastHoles = 2;

    private const int FastenersAtOnce = 4;

    /// <summary>A move that is no better than the best is given up after about so many samples.</summary>
    private const int SamplesToCutoff = 4;

    /// <summary>About how many solves a layout costs under a load case.</summary>
    private const int LoadCaseCost = 5;

    private readonly SearchRequest _request = result.Request;
    private readonly JointShape _shape = result.Request.Joint;
    private readonly Layout _layout = result.Layout;
    private readonly Criterion _criterion = result.Request.Criterion with { AllowsLocalSolves = true };

    /// <summary>A required fastener's best other hole shows what that rule costs.</summary>
    private readonly ShopRules _rules = result.Request.Without(ShopRule.Required).Rules;

    private IEnumerable<int> FreeHoles => Enumerable.Range(0, _shape.Holes.Length).Except(_layout.Holes);

    private double AffordableSolves =>
        MostWork / (_shape.Points.Length * Math.Sqrt(_shape.Points.Length))
        / (_request.Criterion.Objective.IsJudgedAtRest ? 1 : LoadCaseCost)
        / _layout.SolvesPerSample;

    /// <param name="only">The one hole to explain, or null for all.</param>
    public async Task<V1.ExplainRunResponse> ExplainAsync(int? only)
    {
        int[] fasteners = [.. _layout.Steps.Distinct().Where(hole => hole == (only ?? hole))];
        int[] free = [.. FreeHoles.Where(hole => hole == (only ?? hole))];
        V1.WorstGap? worst = await result.LocateWorstAsync(cancellation);
        int worstNode = Math.Max(0, result.Joint.Nodes.IndexOf(worst?.Node ?? new()));

        var response = new V1.ExplainRunResponse { Run = result.Run };
        double moves = AffordableSolves / Math.Min(_request.Samples.Count, SamplesToCutoff);
        int othersEach = Affordable(moves / Math.Max(1, fasteners.Length));
        Relocation[] relocations = Array.ConvertAll(fasteners, hole => PlanMoves(hole, worstNode, othersEach));
        var omissions = new Omission[fasteners.Length];
        var atOnce = new ParallelOptions { MaxDegreeOfParallelism = FastenersAtOnce, CancellationToken = cancellation };
        IEnumerable<int> along =
            fasteners.Index().OrderBy(at => _shape.Holes[at.Item].Points[0]).Select(at => at.Index);
        await Parallel.ForEachAsync(along, atOnce, async (index, token) =>
        {
            // One fastener's solves follow each other, since they all read the same stretch of a long joint.
            omissions[index] = await Omission.OfAsync(result, fasteners[index], _criterion, token);
            await FindBestOtherAsync(relocations[index]);
        });
        var changed = new ChangedLayouts(result, isOneHole: only is not null, cancellation);
        foreach ((Omission omission, Relocation relocation) in omissions.Zip(relocations))
        {
            Prospect prospect = await changed.OfAsync(Move.Free(omission.Hole), omission.Measures);
            response.Holes.Add(Fastened(omission, relocation, prospect));
        }

        int[] allowed = [.. free.Where(hole => _rules.CanFasten(_layout, hole))];
        int[] tried =
        [
            .. allowed.OrderBy(hole => _shape.DistanceToHole(worstNode, hole))
                .Take(Affordable(AffordableSolves / _request.Samples.Count)),
        ];
        List<V1.FreeHoleReason> added = [];
        foreach ((int hole, Score score) in tried.Zip(await ScoreAsync([.. tried.Select(Move.Fasten)])))
            added.Add(Added(hole, score, await changed.OfAsync(Move.Fasten(hole), score.Measures)));
        response.FreeHoles.AddRange(added.OrderBy(hole => hole.ForbiddenBy).ThenByDescending(hole => hole.Gain));
        response.FreeHoles.AddRange(free.Except(allowed).Select(RuledOut));
        response.FreeHolesLeftOut = allowed.Length - tried.Length;
        return response;
    }

    private static int Affordable(double holes) => (int)Math.Clamp(holes, LeastHoles, V1.Limits.Holes);

    private string IdOf(int hole) => result.Joint.Holes[hole].Id;

    private Relocation PlanMoves(int hole, int worstNode, int most)
    {
        double Remoteness(int other) =>
            Math.Min(_shape.HoleDistance(hole, other), _shape.DistanceToHole(worstNode, other));
        int[] others = [.. FreeHoles.Where(other => _rules.CanFasten(_layout, other, hole)).OrderBy(Remoteness)];
        return new Relocation([.. others.Take(most).Select(other => Move.Shift(hole, other))], others.Length);
    }

    /// <summary>The likeliest move sets the cutoff for the others.</summary>
    private async Task FindBestOtherAsync(Relocation relocation)
    {
        Move[] first = [.. relocation.Moves.Take(1)], rest = [.. relocation.Moves.Skip(1)];
        foreach ((Move move, Score score) in first.Zip(await ScoreAsync(first)))
            relocation.Consider(move, score);
        foreach ((Move move, Score score) in rest.Zip(await ScoreAsync(rest, relocation.Cutoff)))
            relocation.Consider(move, score);
    }

    private V1.FastenerReason Fastened(Omission omission, Relocation relocation, Prospect prospect)
    {
        V1.Measures without = omission.Measures.ToWire();
        var reason = new V1.FastenerReason
        {
            Hole = IdOf(omission.Hole),
            MaxGapWithout = without.MaxGap,
            Without = without,
            MeetsTargetWithout = prospect.IsMet,
            Opens = omission.Worst,
            Required = _request.Rules.Required.Contains(omission.Hole),
            OtherHoles = relocation.Allowed,
            OtherHolesTried = relocation.Moves.Length,
        };
        if (relocation.Best is (int best, Score score))
            (reason.BestOther, reason.WithBestOther) = (IdOf(best), score.Measures.ToWire());
        if (prospect.Probability is double probability)
            reason.ProbabilityWithout = probability;
        reason.Reason = ReasonText.Of(reason, prospect, result.Run);
        return reason;
    }

    private V1.FreeHoleReason Added(int hole, Score score, Prospect prospect)
    {
        (V1.Run run, Measure objective) = (result.Run, _request.Criterion.Objective.Measure);
        var reason = new V1.FreeHoleReason
        {
            Hole = IdOf(hole),
            ForbiddenBy = (score.Violation?.Limit.Rule ?? ShopRule.None).ToWire().FirstOrDefault(),
            With = score.Measures.ToWire(),
            Gain = run.Measures.ToMeasures()[objective] - score.Measures[objective],
            MeetsTargetWith = prospect.IsMet,
        };
        if (prospect.Probability is double probability)
            reason.ProbabilityWith = probability;
        reason.Reason = ReasonText.Of(reason, prospect, run);
        return reason;
    }

    private V1.FreeHoleReason RuledOut(int hole)
    {
        bool isForbidden = _rules.Forbidden.Contains(hole);
        var reason = new V1.FreeHoleReason
        {
            Hole = IdOf(hole),
            ForbiddenBy = isForbidden ? V1.ShopRule.Forbidden : V1.ShopRule.MinSpacing,
            TooCloseTo = isForbidden ? "" : IdOf(_layout.Holes.MinBy(other => _shape.HoleDistance(hole, other))),
        };
        reason.Reason = ReasonText.Of(reason, prospect: default, result.Run);
        return reason;
    }

    private async Task<Score[]> ScoreAsync(Move[] moves, double cutoff = double.PositiveInfinity)
    {
        var batch = new Batch(_layout, moves, _criterion, _request.Samples) { Cutoff = cutoff };
        return moves.Length > 0 ? await result.Scorer.ScoreAsync(batch, cancellation) : [];
    }
}
