namespace FixtureMesh.Tests.InProcess.Pairwise;

/// <summary>A layout's measures over some samples, by the independent solver.</summary>
/// <param name="Force">The largest contact force after the last step.</param>
/// <param name="Peak">The same after any step.</param>
internal sealed record Truth(double MaxGap, double Defects, double Force, double Peak, double? DrillingGap)
{
    public required double JudgedGap { get; init; }

    public double? ShimShare { get; init; }
}

/// <summary>
/// A combination as a joint and a request, with the independent answer. Its target is what an even layout of three
/// reaches, so that it can be met but not by every layout.
/// </summary>
internal sealed class Job
{
    public const int Fasteners = 3;

    private const int Required = 3, Forbidden = 4;
    private const double Thrust = 80, Spacing = 100, CheckForce = 250;

    private readonly Combination _choice;
    private readonly OracleJoint _joint;
    private readonly double _forceLimit = double.PositiveInfinity, _allowedDefects;

    public Job(Combination choice)
    {
        _choice = choice;
        (Searched, HeldOut) = choice.Has("cloud") ? ([0, 1, 2], [3, 4]) : (new[] { 0 }, Array.Empty<int>());
        Joint = new StripJoint(choice.Shape, choice.Has("elastic"), Searched.Length + HeldOut.Length);
        _joint = Joint.ForOracle();

        int[] even = [1, Required, 6];
        Truth reached = Measure(even, Searched);
        Tolerance = Math.Round(reached.JudgedGap * (CountsDefects ? 0.6 : 1.02), 4);
        _allowedDefects = CountsDefects ? Math.Round(Measure(even, Searched).Defects + 0.001, 3) : 0;
        if (choice.Has("max-contact-force"))
            _forceLimit = Math.Ceiling(1.05 * Measure(even, Searched).Peak);
    }

    public StripJoint Joint { get; }

    public int[] Searched { get; }

    public int[] HeldOut { get; }

    public double Tolerance { get; }

    public int MostSteps => _choice.Method == "auto" && _choice.Has("elastic") && !Shims ? Fasteners + 1 : Fasteners;

    public bool Shims => _choice.Objective == "shim-share";

    private bool CountsDefects => _choice.Objective == "defect-probability";

    private bool Drills => _choice.Objective == "drilling-gap" || _choice.Has("thrust");

    public string WriteTo(Scratch folder) => Joint.WriteTo(folder, byPlace: _choice.Has("by-place"));

    public List<object> Options()
    {
        List<object> words = ["--method", _choice.Method, "--objective", _choice.Objective, "--tolerance", Tolerance];
        void AddIf(bool applies, params object[] more) => words.AddRange(applies ? more : []);
        AddIf(_choice.Has("fewest"), "--min-fasteners");
        AddIf(_choice.Has("fixed"), "--fasteners", Fasteners);
        AddIf(_choice.Has("fixed") && MostSteps > Fasteners, "--steps", MostSteps);
        AddIf(CountsDefects, "--target-defect-probability", _allowedDefects);
        AddIf(Shims, "--check-force", CheckForce, "--max-solves", 2000);
        AddIf(Drills, "--drill-thrust", Thrust);
        AddIf(HeldOut.Length > 0, "--hold-out", HeldOut.Length);
        AddIf(_choice.Has("required"), "--required", TestJoint.HoleId(Required));
        AddIf(_choice.Has("forbidden"), "--forbidden", TestJoint.HoleId(Forbidden));
        AddIf(_choice.Has("min-spacing"), "--min-spacing", Spacing);
        AddIf(_choice.Has("max-contact-force"), "--max-contact-force", _forceLimit);
        return words;
    }

    public Truth Measure(int[] steps, int[] samples)
    {
        // The tolerance is itself taken from a layout with no shims.
        double[][]? shims = Shims && Tolerance > 0 ? _joint.ShimsFor(steps, CheckForce, Tolerance) : null;
        var oracle = new ShopOracle(shims is null ? _joint : _joint.With(shims));
        List<Installed>[] states = Array.ConvertAll(samples, sample => oracle.States(steps, sample));
        double[] gaps = [.. states.SelectMany(each => each[^1].Gaps)];
        IEnumerable<double> drilled =
            samples.SelectMany(sample => oracle.DrillSample(steps, Thrust, sample)).Select(hole => hole.Gap);
        double? drillingGap = Drills ? drilled.DefaultIfEmpty().Max() : null;
        return new Truth(
            gaps.Max(),
            gaps.Average(gap => gap > Tolerance ? 1.0 : 0),
            states.Max(each => each[^1].ContactForces.Max()),
            states.SelectMany(each => each).Max(state => state.ContactForces.Max()),
            drillingGap)
        {
            JudgedGap = _choice.Objective == "drilling-gap" ? drillingGap!.Value : gaps.Max(),
            ShimShare = shims is null ? null : samples.SelectMany(at => shims[at]).Average(shim => shim > 0 ? 1.0 : 0),
        };
    }

    public double ValueOf(Truth truth) => CountsDefects ? truth.Defects : truth.JudgedGap;

    public bool KeepsForce(Truth truth) => truth.Peak <= _forceLimit;

    public bool IsMetBy(Truth truth) =>
        KeepsForce(truth) && ValueOf(truth) <= (CountsDefects ? _allowedDefects : Tolerance);

    public bool KeepsHoleRules(int[] holes) => _choice.Rule switch
    {
        "required" => holes.Contains(Required),
        "forbidden" => !holes.Contains(Forbidden),
        "min-spacing" => holes.All(a => holes.All(b => a == b || Joint.HoleDistance(a, b) >= Spacing)),
        _ => true,
    };

    /// <summary>Every layout of so many holes that keeps the rules, on the searched samples.</summary>
    public IEnumerable<Truth> Enumerate(int count) => Oracle.Combinations(StripJoint.Holes, count)
        .Where(KeepsHoleRules).Select(holes => Measure(holes, Searched)).Where(KeepsForce);
}
