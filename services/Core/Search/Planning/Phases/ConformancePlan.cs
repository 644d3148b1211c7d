using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>How many draws a request with an uncertainty takes, in its search and in its test.</summary>
public sealed class ConformancePlan
{
    /// <summary>In rows × states. Past it, a draw takes a millisecond or more.</summary>
    private const long MostCheapWork = 1500;

    /// <summary>The first trial of a layout has draws enough for so many of the failures that are allowed.</summary>
    private const double FailuresAllowedAtFirst = 6.4;

    private readonly double _confidence;
    private readonly bool _hasBudget;

    public ConformancePlan(SearchRequest request)
    {
        var cost = new LayoutCost(request);
        (_confidence, _hasBudget) = (request.Assurance!.Confidence, request.HasBudget);
        AreDrawsCheap = (long)cost.Rows * (1 + cost.Extra.InScan) <= MostCheapWork;
        RanksErrors = request.Assurance.Observed.Count == 0;
    }

    /// <summary>The draws at each look of the final test. If none settles the verdict, it is FAIL.</summary>
    public IEnumerable<int> TestCounts => new ConformanceTest(_confidence).Counts.Take(AreDrawsCheap ? 7 : 5);

    /// <summary>The draws that show what each source of error costs.</summary>
    public int CostDraws => AreDrawsCheap ? 400 : 50;

    /// <summary>So many of a cloud's aircraft get draws of their own.</summary>
    public int AircraftTestedAlone => AreDrawsCheap ? 5 : 3;

    public int DrawsOfOneAircraft => AreDrawsCheap ? 200 : 60;

    public bool AreDrawsCheap { get; }

    /// <summary>After an inspection no source of error can be set aside, since the readings may need it.</summary>
    public bool RanksErrors { get; }

    /// <summary>The draws whose failures inspection points are chosen to catch.</summary>
    public int DrawsForPoints => AreDrawsCheap ? 4000 : 300;

    /// <summary>The draws that give the range of the gap at a place, and test the points.</summary>
    public int DrawsForRanges => AreDrawsCheap ? 2000 : 300;

    internal int FirstTrialDraws => (int)Math.Round(FailuresAllowedAtFirst / (1 - _confidence));

    internal int MostTrialDraws => FirstTrialDraws * (AreDrawsCheap ? 64 : 8);

    /// <summary>The draws on which layouts of one count are compared.</summary>
    internal int ComparedDraws => FirstTrialDraws * (AreDrawsCheap ? 16 : 2);

    /// <summary>The hard draws that a sub-search works on.</summary>
    internal int HardDraws => AreDrawsCheap ? 16 : 8;

    /// <summary>So many of its best layouts then race on fresh draws.</summary>
    internal int Entrants => AreDrawsCheap ? 64 : 4;

    /// <summary>The sub-searches at one count, each on the draws that the last one's result failed on.</summary>
    internal int Rounds => AreDrawsCheap ? 3 : 1;

    /// <summary>The further rounds that a caller's budget may be spent on.</summary>
    internal int SpareRounds => _hasBudget ? 100 : 0;

    internal IEnumerable<Allowance> Allowances =>
        [new("trial", MostTrialDraws, "draws per layout"), new("sub-search", HardDraws, "hard draws")];
}
