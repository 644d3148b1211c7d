using FixtureMesh.V1;
using Measures = FixtureMesh.Domain.Measures;

namespace FixtureMesh.Tests.InProcess.Search;

/// <summary>
/// A small random joint, a random request with its limits often on an edge, and the truth by brute force.
/// </summary>
internal sealed class ClaimCase
{
    private static readonly string[] Methods = [.. FixtureMesh.Search.Methods.SearchMethods.ByName.Keys];

    private readonly Random _random;
    private readonly Oracle _oracle;
    private readonly Dictionary<int, (double[] Gaps, double[] Forces)[]> _fields = [];

    public ClaimCase(int seed)
    {
        _random = new Random(seed);
        int holes = _random.Next(3, 8), samples = _random.Next(1, 4);
        Joint = TestJoint.Random(seed, nodes: 3 * holes, holes, parts: _random.Next(2, 4), samples);
        _oracle = new Oracle(Joint);
        Spec = new RunSpec { Method = Methods[_random.Next(Methods.Length)], Seed = seed, Criterion = new() };
        Spec.HoldOut = Sometimes(3) ? _random.Next(samples) : 0;
        DrawRules();
        DrawTarget();
        Spec.MaxSolves = Sometimes(3) ? Searched + (long)Math.Pow(600, _random.NextDouble()) - 1 : 0;
    }

    public TestJoint Joint { get; }

    public RunSpec Spec { get; }

    public int Searched => Joint.Shape.Samples - Spec.HoldOut;

    /// <summary>Every layout, as a bit per hole.</summary>
    public IEnumerable<int> Layouts => Enumerable.Range(0, 1 << Joint.Shape.Holes);

    public static int MaskOf(IEnumerable<string> ids) => ids.Sum(id => 1 << (int.Parse(id[1..]) - 1));

    public static int CountOf(int layout) => int.PopCount(layout);

    public bool IsOpen(double gap) => gap > Spec.Criterion.Tolerance + 1e-8;

    public (double[] Gaps, double[] Forces)[] FieldsOf(int layout) => _fields.TryGetValue(layout, out var known)
        ? known
        : _fields[layout] =
            [.. Joint.Gaps.Select((_, sample) => _oracle.Solve(new Domain.HoleSet(HolesOf(layout)), sample))];

    public Measures Measure(int layout, bool isHeldOut = false)
    {
        var fields = FieldsOf(layout)[isHeldOut ? Searched.. : ..Searched];
        return new Measures(
            Math.Max(0, fields.Max(field => field.Gaps.Max())),
            fields.Average(field => field.Gaps.Average(gap => IsOpen(gap) ? 1.0 : 0)),
            fields.Average(field => field.Gaps.Any(IsOpen) ? 1.0 : 0),
            fields.Max(field => field.Forces.Max()));
    }

    public bool Meets(int layout) => Measure(layout).DefectProbability <= Spec.TargetDefectProbability + 1e-12;

    public bool Keeps(int layout, params ICollection<ShopRule> waived) =>
        Enum.GetValues<ShopRule>().Except(waived).All(rule => rule switch
        {
            ShopRule.Required => (MaskOf(Spec.Required) & ~layout) == 0,
            ShopRule.Forbidden => (MaskOf(Spec.Forbidden) & layout) == 0,
            ShopRule.MinSpacing => HolesOf(layout).Zip(HolesOf(layout).Skip(1), Joint.Shape.HoleDistance)
                .All(distance => distance >= Spec.MinSpacing),
            ShopRule.MaxContactForce => Spec.Criterion.MaxContactForce is var limit
                && (limit == 0 || Measure(layout).MaxContactForce <= limit * (1 + 1e-6)),
            _ => true,
        });

    private int[] HolesOf(int layout) =>
        [.. Enumerable.Range(0, Joint.Shape.Holes).Where(hole => (layout >> hole & 1) == 1)];

    private bool Sometimes(int oneIn) => _random.Next(oneIn) == 0;

    private int AnyOf(IEnumerable<int> layouts) => _random.GetItems(layouts.ToArray(), 1)[0];

    private void DrawRules()
    {
        string[] ids = [.. Enumerable.Range(0, Joint.Shape.Holes).Select(TestJoint.HoleId)];
        _random.Shuffle(ids);
        Spec.Required.AddRange(ids.Take(Sometimes(4) ? 1 : 0));
        Spec.Forbidden.AddRange(ids.Skip(1).Take(Sometimes(4) ? _random.Next(1, 3) : 0));
        Spec.MinSpacing = Sometimes(4) ? 75 * _random.Next(1, 4) : 0;

        int allowed = AnyOf(Layouts.Where(layout => Keeps(layout)));
        Spec.MinFasteners = allowed == 0 || !Sometimes(3);
        Spec.Fasteners = Spec.MinFasteners ? 0 : CountOf(allowed);
        Spec.Start.AddRange(Sometimes(5) ? HolesOf(allowed).Select(TestJoint.HoleId) : []);
        Spec.Criterion.MaxContactForce = Sometimes(3) ? Measure(AnyOf(Layouts)).MaxContactForce : 0;
    }

    /// <summary>Most often the target is just what one of the better layouts reaches.</summary>
    private void DrawTarget()
    {
        int count = Spec.MinFasteners ? _random.Next(Joint.Shape.Holes + 1) : Spec.Fasteners;
        int layout = Layouts.Where(layout => CountOf(layout) == count).MinBy(layout => Measure(layout).MaxGap);
        double scale = Sometimes(2) ? 1 : 0.3 + _random.NextDouble();
        Spec.Criterion.Tolerance = Math.Max(1e-4, Measure(layout).MaxGap * scale);
        if (!Sometimes(3))
            return;
        Spec.Criterion.Objective = Objective.DefectProbability;
        Spec.TargetDefectProbability = Math.Min(0.9, Measure(layout).DefectProbability * _random.Next(3) / 2);
    }
}
