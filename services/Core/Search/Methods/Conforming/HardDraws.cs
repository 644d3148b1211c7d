using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Conforming;

/// <summary>
/// The few draws on which recent layouts did worst. A layout that closes these is likely to close most others, so the
/// usual methods can search on them as on a cloud.
/// </summary>
internal sealed class HardDraws(SearchRequest request, ErrorSource? without, int most)
{
    /// <summary>
    /// The very worst draws may fail, and would mislead. This share of the allowed failures is passed over.
    /// </summary>
    private const double OutlierShare = 0.2;

    /// <summary>The newest come first.</summary>
    private readonly List<int> _draws = [];

    /// <summary>Of several aircraft, each must meet the target as measured, and the draws may miss some.</summary>
    public Scenario Scenario => new(
        without,
        [.. request.Samples.Count > 1 ? request.Samples : [], .. _draws.Select(draw => request.Joint.Samples + draw)]);

    public void LearnFrom(Tried tried)
    {
        int outliers = (int)(OutlierShare * (1 - request.Assurance!.Confidence) * tried.Outcomes.Length);
        IEnumerable<int> worstFirst =
            from draw in Enumerable.Range(0, tried.Outcomes.Length)
            let outcome = tried.Outcomes[draw]
            orderby outcome.Meets(request.Target), outcome.UseUnder(request.Criterion) descending
            select tried.FirstDraw + draw;
        int[] all = [.. worstFirst.Skip(outliers).Take(_draws.Count == 0 ? most : most / 2).Union(_draws).Take(most)];
        _draws.Clear();
        _draws.AddRange(all);
    }
}
