using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Findings;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Optimizer.Explaining;

/// <summary>Whether a run's layout would meet its target with one hole changed.</summary>
/// <param name="Probability">Null if it was not tested on draws.</param>
internal readonly record struct Prospect(bool IsMetAsMeasured, bool IsMet, double? Probability);

/// <summary>
/// Under an uncertainty, a fastener that only buys margin is still needed, which only draws can show.
/// </summary>
/// <param name="isOneHole">Only then are costly draws worth the wait.</param>
internal sealed class ChangedLayouts(RunResult result, bool isOneHole, CancellationToken cancellation)
{
    private const int Looks = 2;

    public async Task<Prospect> OfAsync(Move move, Measures measures)
    {
        bool isMet = result.Request.Target.IsMetBy(measures);
        if (!isMet || result.Request.Assurance is not { } assurance)
            return new Prospect(isMet, isMet, null);
        if (!isOneHole && !new ConformancePlan(result.Request).AreDrawsCheap)
            return new Prospect(IsMetAsMeasured: true, IsMet: false, null);
        var study = new Study(
            result.Request, result.Joint, result.Layout.After(move), measures, result.Scorer, cancellation);
        Conformance test = await ConformanceFinding.TestBrieflyAsync(study, isOneHole ? int.MaxValue : Looks);
        return new Prospect(IsMetAsMeasured: true, assurance.IsShownBy(test), test.Probability);
    }
}
