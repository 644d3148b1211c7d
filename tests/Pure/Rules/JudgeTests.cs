using CsCheck;
using FixtureMesh.Domain;
using FixtureMesh.Wire;

namespace FixtureMesh.Tests.Pure.Rules;

public class JudgeTests
{
    private static readonly Criterion Gap = new(Objective.MaxGap, 0.2);
    private static readonly Measures Closed = new(0.1, 0, 0, 400), Open = new(0.3, 0.01, 0.5, 400);
    private static readonly Layout Three = new HoleSet([1, 4, 5]);

    public static TheoryData<VerdictCause, Verdict, RunFacts> Runs()
    {
        var met = new RunFacts(RunStage.Ended, new Target(Gap.WithForceLimit(500)), Closed);
        RunFacts heldOut = met with { HoldsOutSamples = true };
        Measures hard = Closed.With(Measure.MaxContactForce, 501);
        return new()
        {
            { VerdictCause.Met, Verdict.Pass, met },
            { VerdictCause.MetOnHeldOutToo, Verdict.Pass, heldOut with { HeldOut = Closed } },
            { VerdictCause.NotEnded, Verdict.Pending, met with { Stage = RunStage.UnderWay } },
            { VerdictCause.ModelCorrupt, Verdict.Fail, met with { IsModelCorrupt = true } },
            { VerdictCause.RecordUnreadable, Verdict.Fail, met with { Stage = RunStage.Unreadable } },
            { VerdictCause.RunFailed, Verdict.Fail, met with { Stage = RunStage.Failed } },
            { VerdictCause.NoLayout, Verdict.Fail, met with { Result = null } },
            { VerdictCause.TargetMissed, Verdict.Fail, heldOut with { Result = Open, HeldOut = Closed } },
            { VerdictCause.LimitExceeded, Verdict.Fail, met with { Result = hard } },
            { VerdictCause.HoldOutNotTested, Verdict.Fail, heldOut },
            { VerdictCause.MissedOnHeldOut, Verdict.Fail, heldOut with { HeldOut = Open } },
            { VerdictCause.MissedOnHeldOut, Verdict.Fail, heldOut with { HeldOut = hard } },
        };
    }

    [Theory]
    [MemberData(nameof(Runs), DisableDiscoveryEnumeration = true)]
    public void Run_GetsTheVerdictOfItsGravestCause(VerdictCause cause, Verdict verdict, RunFacts run)
    {
        Assessment judged = Judge.OfRun(run);

        Assert.Equal((cause, verdict), (judged.Cause, judged.Verdict));
    }

    [Fact]
    public void Layout_WithAClosedGap_FailsOnEachRuleThatItBreaks()
    {
        HoleRule[] rules =
        [
            new RequiredHoles(new HoleSet([1, 2])), new ForbiddenHoles(new HoleSet([3, 5])),
            new MinSpacing(20, (one, other) => 10 * Math.Abs(one - other)),
        ];
        var target = new Target(Gap.WithForceLimit(300)) { HoleRules = rules };

        Assessment judged = Judge.OfLayout(target, Three, Closed);

        Assert.Equal((Verdict.Fail, target.Rules), (judged.Verdict, judged.BrokenRules));
        Assert.Equal([[2], [5], [4, 5]], judged.Breaches.Select(breach => breach.Holes));
        Assert.All(target.Constraints, only => Assert.Equal(
            Verdict.Fail, Judge.OfLayout(target.Without(target.Rules & ~only.Rule), Three, Closed).Verdict));
        Assert.Equal(Verdict.Pass, Judge.OfLayout(target.Without(target.Rules), Three, Closed).Verdict);
    }

    [Fact]
    public void Layout_WhoseJudgedFigureWasNotMeasured_Fails()
    {
        var drilled = new Criterion(Objective.DrillingGap, 0.2) { LoadCase = new Drill(100) };

        Assert.Equal(Verdict.Fail, Judge.OfLayout(new Target(drilled), Three, Closed).Verdict);
        Assert.All(Objective.All, objective => Assert.Equal(
            Verdict.Fail, Judge.OfLayout(new Target(new Criterion(objective, 0.2)), Three, default).Verdict));
    }

    [Fact]
    public void ForceLimit_HoldsAfterEveryStep_WithOnlyRoundingAllowed()
    {
        LoadLimits limits = Gap.WithForceLimit(500).Limits;

        Assert.Null(limits.ViolationIn(Closed.With(Measure.PeakContactForce, 500.0001)));
        Assert.Equal(500.001, limits.ViolationIn(Closed.With(Measure.PeakContactForce, 500.001))?.Load);
    }

    [Fact]
    public void Merit_PutsEveryViolationAfterEveryValue_AndGivesItsLoadBack() =>
        Gen.Select(Gen.Double[1e-3, 1e6], Gen.Double[1.00001, 1e3], Gen.Double[0, 1e4]).Sample(
            (most, factor, value) =>
            {
                LoadLimits limits = Gap.WithForceLimit(most).Limits;
                Measures hard = Closed.With(Measure.MaxContactForce, most * factor);
                var broken = new Score(limits.ViolationIn(hard), Value: 0, Guide: 0, hard, 1, false);
                Score kept = broken with { Violation = null, Value = value };

                Assert.True(broken.Merit > kept.Merit);
                Assert.Null(limits.ViolationAt(kept.Merit));
                Assert.Equal(1, limits.ViolationAt(broken.Merit)!.Value.Load / (most * factor), 1e-12);
            },
            seed: "0000000000a1", iter: 500, threads: 1);

    /// <summary>A search goes by merits, and the judge by measures.</summary>
    [Fact]
    public void DefectTarget_IsTheSameRuleForTheSearchAndTheJudge() =>
        Gen.Select(Gen.Int[1, 5000], Gen.Int[0, 999], Gen.Int[-2, 2], Gen.Double[0, 1e6]).Sample(
            (pairs, thousandths, offset, smooth) =>
            {
                var target = new Target(new Criterion(Objective.DefectProbability, 0.2))
                {
                    DefectProbability = thousandths / 1000.0,
                };
                int defects = Math.Clamp(thousandths * pairs / 1000 + offset, 0, pairs);
                var totals = new Totals(1, defects, 0);
                double value = Objective.DefectProbability.ValueOf(totals, smooth, pairs);

                bool isMet = 1000L * defects <= (long)thousandths * pairs;
                Assert.Equal(isMet, target.IsMetBy(totals.ToMeasures(pairs, 1)));
                Assert.Equal(isMet, value <= target.HighestMerit(pairs));
            },
            seed: "0000000000a2", iter: 2000, threads: 1);

    [Fact]
    public void EveryMeasureObjectiveRuleAndCause_HasItsNameInTheApi()
    {
        Measure[] taken = [.. Measure.All.Except([Measure.LimitUse])];
        Measures all = taken.Aggregate(default(Measures), (so, measure) => so.With(measure, 1 + measure.Index));
        var fields = V1.Measures.Descriptor.Fields.InDeclarationOrder();

        Assert.Equal(
            taken.Select(measure => (measure.Name, all[measure])),
            fields.Select(field => (field.JsonName, (double)field.Accessor.GetValue(all.ToWire()))));
        Assert.Equal(all, all.ToWire().ToMeasures());
        Assert.Equal(Enum.GetValues<V1.Objective>()[1..], Objective.All.Select(objective => objective.ToWire()));
        Assert.Equal(Enum.GetValues<V1.ShopRule>()[1..], (~ShopRule.None).ToWire());
        Assert.Equal(
            Enum.GetValues<V1.VerdictCause>()[1..], Enum.GetValues<VerdictCause>().Select(WireVerdicts.ToWire).Order());
    }
}
