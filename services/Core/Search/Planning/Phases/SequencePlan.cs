using System.Numerics;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>The rounds of a search for the holes and the order of elastic fasteners.</summary>
/// <param name="allLayouts">The sets of holes that there are.</param>
internal sealed class SequencePlan(SearchRequest request, LayoutCost cost, BigInteger allLayouts)
{
    /// <summary>What a round may spend in one sample, before the penalty for size.</summary>
    private const double StatesPerRound = 900_000;

    /// <summary>However large the joint, each fastener gets some moves.</summary>
    private const double LeastLayoutsPerRound = 2500;

    /// <summary>A flood scores all the moves of each sequence, which pays only for so few fasteners.</summary>
    private const int MostFastenersForFloods = 16, MostFastenersForScouts = 8;

    /// <summary>A small joint is not searched far beyond its number of sequences, in a round or in all.</summary>
    private const int MostCoverageOfRound = 20, MostCoverage = 10;

    /// <summary>A search on hard draws is one of several.</summary>
    private const double EffortOnHardDraws = 0.25;

    private const int MostPassesOverIdleSteps = 6;

    /// <summary>A round of levelling takes about as many solves as this many sweeps of the annealing.</summary>
    private const int SweepsPerLevelling = 60;

    public int MostSteps => request.StepsFor(request.Fasteners);

    /// <summary>Whether floods from fresh starts find the holes. Otherwise annealing does.</summary>
    public bool Scouts => Floods && request.Fasteners <= MostFastenersForScouts;

    /// <summary>The layouts of a sweep that only improves a given sequence.</summary>
    public long ReorderingLayouts => SweepLayouts((long)LayoutsOfShortRound(MostSteps));

    /// <summary>The part of a solve budget that is kept for dropping idle steps at the end. At most half.</summary>
    public long SolvesKeptBack
    {
        get
        {
            long repeats = (request.MostSteps - Math.Max(request.Fasteners, request.Rules.Required.Count)) ?? 0;
            long wanted = 2 * repeats * Math.Min(repeats + 1, MostPassesOverIdleSteps);
            long half = (request.MaxSolves ?? 0) / cost.Samples / 2;
            return Math.Min(wanted, half) * cost.Samples;
        }
    }

    public IEnumerable<Allowance> Allowances
    {
        get
        {
            long layouts = LayoutsOf(round: 0, unspent: request.MaxSolves ?? long.MaxValue);
            yield return Allowance.OfLayouts("sweep", SweepLayouts(layouts));
            yield return Allowance.OfLayouts("flood", FloodLayouts(layouts));
        }
    }

    private bool Floods => request.Fasteners <= MostFastenersForFloods && cost.AllowsManyWholeLayouts;

    /// <summary>More than there are sequences.</summary>
    private double Sequences => (double)allLayouts * Math.Pow(request.Fasteners, MostSteps);

    public static long SweepLayouts(long ofRound) => ofRound / 2;

    /// <param name="spent">The layouts that the rounds before it were given.</param>
    public bool HasRound(int round, double spent)
    {
        int roundsUnasked = MostSteps > request.Fasteners ? 2 : 1;
        bool goesOn = request.HasBudget && spent <= MostCoverage * Sequences;
        return request.Fasteners > 0 && (round < roundsUnasked || goesOn);
    }

    /// <summary>The first round has one step for each fastener.</summary>
    public int StepsOf(int round) => round == 0 ? request.Fasteners + request.Rules.InPlace.Repeats : MostSteps;

    /// <summary>Annealing does not search the order, so it leaves half of the unspent solves for that.</summary>
    public int AnnealingSweepsOf(int round, long unspent, AnnealingPlan annealing)
    {
        if (Scouts || round == 1 || request.FreeFasteners <= 1)
            return 0;
        return (int)Math.Min(LengthOf(round) * AnnealingPlan.FirstSweeps, unspent / 2 / annealing.SolvesPerSweep);
    }

    /// <summary>Levelling does not search the order either, so it needs solves to spare.</summary>
    public bool Levels(long unspent, SearchPlan plan) =>
        plan.Levelling.Suits && unspent / 2 >= SweepsPerLevelling * plan.Annealing.SolvesPerSweep * cost.SampleFactor;

    /// <summary>A round that does not have all the steps leaves most of the unspent solves to one that does.</summary>
    public long LayoutsOf(int round, long unspent)
    {
        int steps = StepsOf(round);
        long layouts = (long)Math.Min(LengthOf(round) * LayoutsOfShortRound(steps), MostCoverageOfRound * Sequences);
        return steps < MostSteps ? Math.Min(layouts, unspent / cost.Samples / 3) : layouts;
    }

    public long FloodLayouts(long ofRound)
    {
        if (!Floods)
            return 0;
        return Scouts ? ofRound : ofRound / 3;
    }

    private static int LengthOf(int round) => RoundsPlan.LengthAfter(round - 1);

    private double LayoutsOfShortRound(int steps)
    {
        double states = Math.Min(steps, 2 * request.Fasteners) + cost.Extra.InSequence;
        double inOneSample = Math.Max(StatesPerRound / states / cost.SizePenalty, LeastLayoutsPerRound);
        return (cost.HasHardDraws ? EffortOnHardDraws : 1) * inOneSample / cost.SampleFactor;
    }
}
