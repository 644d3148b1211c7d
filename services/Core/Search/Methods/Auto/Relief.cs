using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Search.Engine;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Methods.Auto;

/// <summary>
/// One short stretch sets a long joint's largest gap, so this spends all its effort there. It searches patches over the
/// widest gaps, ever larger ones as they fail. In turn it searches them with one more fastener, and the slackest
/// patches with one less, so that a fastener is carried only once both places have settled.
/// </summary>
internal sealed class Relief(SearchSession session, Windows windows)
{
    /// <summary>A fall of the largest gap by less than this fraction is no progress.</summary>
    public const double LeastGain = 0.002;

    private const double Heat = 0.035, Margin = 0.7;

    /// <summary>Lowering one peak may raise another by a trifle, which must not get it refused.</summary>
    private const double Slack = 0.001;

    /// <summary>A layout that is this many times worse than the best is given up at its second failure.</summary>
    private const double Hopeless = 1.04;

    private const int WidestAttempts = 2, Donors = 4;

    private readonly SearchRequest _request = session.Request;
    private readonly LevellingPlan _plan = session.Plan.Levelling;

    /// <summary>The layouts at which it has run out of patience.</summary>
    private readonly HashSet<Layout> _settled = [];

    /// <param name="patience">It stops after so many iterations in a row that gain nothing.</param>
    public async Task<ScoredLayout> RunAsync(ScoredLayout here, int patience)
    {
        // The annealing often ends on a layout that is known. Only a budget is worth spending on it again.
        if (_settled.Contains(here.Layout) && !_request.HasBudget)
            return here;
        double mark = here.Merit;
        double[]? gaps = null;
        for (int failures = 0; failures < (here.Merit > Hopeless * session.Best.Merit ? 2 : patience);)
        {
            // A limit need not be broken where the gap is widest.
            if (here.Merit < Criterion.GapSlack || _request.BreaksLimit(here.Merit))
                return here;
            gaps ??= await session.WorstGapsAsync(here.Layout);
            Iteration iteration = await session.DecideAsync(Propose(here, gaps, failures));
            if (iteration.Taken is Layout taken && !taken.Equals(here.Layout))
                (here, gaps) = (new ScoredLayout(taken, iteration.TakenTrial.Merit), null);
            (mark, failures) = here.Merit < mark * (1 - LeastGain) ? (here.Merit, 0) : (mark, failures + 1);
        }

        _settled.Add(here.Layout);
        return here;
    }

    private ReliefProposal Propose(ScoredLayout here, double[] gaps, int failures)
    {
        (Layout layout, bool carries) = (here.Layout, failures % 2 == 1);
        int size = LevellingPlan.SmallestPatch + (carries ? failures / 4 % 2 : failures / 2 % LevellingPlan.PatchSizes);
        var patchwork = new Patchwork(_request, layout);
        double pitch = patchwork.Pitch;
        List<Patch> patches = [];
        List<int?> ranks = [];
        void Add(IEnumerable<Layout> groups, int change, int? rank)
        {
            foreach (Layout group in groups)
            {
                patches.Add(new Patch(patchwork.HolesOf(group.Holes), change, Attempt: patches.Count));
                ranks.Add(rank);
            }
        }

        // Every patch is to end with the same number of fasteners.
        int gain = carries ? 1 : 0;
        foreach ((int rank, Place peak) in Peaks(gaps, apart: 3 * pitch, _plan.LeastPeakAfter(failures)).Index())
            Add(windows.Over(peak, layout, size - gain, rank == 0 && !carries ? WidestAttempts : 1), gain, rank);
        if (carries)
        {
            HashSet<int> taken = [.. patches[0].Holes];
            bool IsFree(Layout group) => !taken.Overlaps(patchwork.HolesOf(group.Holes));
            Add(windows.Slackest(layout, gaps, size + 1, Donors + patches.Count - 1, IsFree), -1, null);
        }

        int seed = session.Random.Below(int.MaxValue);
        int solves = _plan.SolvesPerPatch(size);
        var patchPlan = new PatchPlan(patches, Margin * pitch, Heat, solves, seed, _request.Rules.MinSpacing);
        (string phase, string reason) = carries
            ? ("carry", "Carry a fastener from where there is slack to a widest gap, with both places rearranged.")
            : ("relieve", "Rearrange the fasteners around the widest gaps, if that widens none.");
        return new ReliefProposal(phase, reason, layout, patchPlan with { Aim = _plan.Aim }, [.. ranks])
        {
            BaseMerit = here.Merit,
            Threshold = here.Merit * (1 + Slack),
            ScoresOneCandidate = _plan.ScoresOneCandidate,
        };
    }

    /// <summary>
    /// The places whose gap is near the widest or is a defect, widest first, and no two close together.
    /// </summary>
    private List<Place> Peaks(double[] gaps, double apart, double leastFraction)
    {
        IReadOnlyList<int> judged = _request.JudgedNodes;
        double least = Math.Min(leastFraction * judged.Max(node => gaps[node]), _plan.GapThatAlwaysCounts);
        List<Place> peaks = [];
        foreach (int node in judged.Where(node => gaps[node] >= least).OrderByDescending(node => gaps[node]))
        {
            Place place = _request.Joint.Nodes[node];
            if (peaks.All(peak => (peak - place).Length > apart))
                peaks.Add(place);
        }

        return peaks;
    }
}
