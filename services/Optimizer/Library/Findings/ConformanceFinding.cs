using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Optimizer.Audit;
using FixtureMesh.Search.Planning;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Findings;

/// <summary>
/// The test of a layout on draws that no search has seen. The held-out samples get a test of their own.
/// </summary>
internal sealed class ConformanceFinding : IFinding
{
    public Task AddToAsync(V1.Findings findings, Study study) => AddTestsToAsync(findings, study);

    public Task<string?> ProblemOfAsync(V1.Findings recorded, Study study) => ProblemOfTestsAsync(recorded, study);

    public static async Task AddTestsToAsync(V1.Findings findings, IDrawnSubject study)
    {
        findings.Conformance = await TestEachAsync(study, DrawsOf(study, isHeldOut: false));
        findings.HoldOut?.Conformance = await TestEachAsync(study, DrawsOf(study, isHeldOut: true));
    }

    public static async Task<string?> ProblemOfTestsAsync(V1.Findings recorded, IDrawnSubject study) =>
        await AgreesAsync(recorded.Conformance, study, DrawsOf(study, isHeldOut: false))
        && await AgreesAsync(recorded.HoldOut?.Conformance, study, DrawsOf(study, isHeldOut: true))
            ? null
            : "its probability of conformance is not the one that its draws solve to";

    /// <summary>The same test with only its first looks.</summary>
    public static async Task<Conformance> TestBrieflyAsync(IDrawnSubject study, int looks) =>
        (await TestAsync(study, DrawsOf(study, isHeldOut: false), looks)).ToConformance()!.Value;

    /// <summary>Null if there is nothing to test.</summary>
    private static Draws? DrawsOf(IDrawnSubject study, bool isHeldOut)
    {
        (int searched, int all) = (study.Request.Samples.Count, study.Request.Joint.Samples);
        (int first, int count) = isHeldOut ? (searched, all - searched) : (0, searched);
        return count > 0 ? study.Request.Assurance?.TestDraws(study.Request.Seed, first, count) : null;
    }

    private static async Task<V1.Conformance?> TestEachAsync(IDrawnSubject study, Draws? draws)
    {
        V1.Conformance? test = await TestAsync(study, draws);
        test?.Weakest = await WeakestAircraft.FindAsync(study, draws!);
        return test;
    }

    private static async Task<V1.Conformance?> TestAsync(IDrawnSubject study, Draws? draws, int looks = int.MaxValue)
    {
        if (draws is null)
            return null;
        var test = new ConformanceTest(study.Request.Assurance!.Confidence);
        V1.Conformance? look = null;
        foreach (int count in new ConformancePlan(study.Request).TestCounts.Take(looks))
        {
            DrawOutcome[] outcomes = await study.SolveDrawsAsync(draws, count);
            look = RecordOf(outcomes.Count(outcome => outcome.Meets(study.Request.Target)), count, draws);
            if (test.IsSettledBy(look.ToConformance()!.Value))
                break;
        }

        return look;
    }

    private static V1.Conformance RecordOf(int conforming, int count, Draws draws)
    {
        Conformance found = ConformanceTest.Of(conforming, count);
        return new V1.Conformance
        {
            Draws = draws.ToWire(),
            Count = count,
            Conforming = conforming,
            Probability = found.Probability,
            Low = found.Low,
            High = found.High,
        };
    }

    /// <summary>The bounds hold at whichever look a test stops, so it need not be where today's would.</summary>
    private static async Task<bool> AgreesAsync(V1.Conformance? recorded, IDrawnSubject study, Draws? draws)
    {
        if (recorded is null || draws is null)
            return recorded is null && draws is null;
        Target target = study.Request.Target;
        if (!new ConformanceTest(target.Assurance!.Confidence).Counts.Contains(recorded.Count))
            return false;
        DrawOutcome[] outcomes = await study.SolveDrawsAsync(draws, recorded.Count);
        int conforming = outcomes.Count(outcome => outcome.Meets(target));
        if (!Equals(recorded.Weakest, await WeakestAircraft.FindAsync(study, draws)))
            return false;
        int atTheEdge = outcomes.Count(outcome => Agreement.IsAtTheEdge(outcome, study.Request.Criterion));
        return recorded.Conforming >= 0 && recorded.Conforming <= recorded.Count
            && Math.Abs(recorded.Conforming - conforming) <= atTheEdge
            && AreAlike(recorded, RecordOf(recorded.Conforming, recorded.Count, draws));
    }

    private static bool AreAlike(V1.Conformance recorded, V1.Conformance solved)
    {
        static bool AreClose(double a, double b) => Math.Abs(a - b) <= 1e-8;
        return solved.Draws.Equals(recorded.Draws) && AreClose(recorded.Probability, solved.Probability)
            && AreClose(recorded.Low, solved.Low) && AreClose(recorded.High, solved.High);
    }
}
