using System.CommandLine;
using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Cli.Features.Shims;
using FixtureMesh.Cli.Features.Straining;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Commands;

/// <summary>The options that say what a layout must meet. Each has the name of its field in RunSpec.</summary>
internal sealed class TargetOptions
{
    private static readonly Dictionary<string, Objective> Objectives =
        Domain.Objective.All.ToDictionary(objective => objective.Spelled(), objective => objective.ToWire());

    private readonly Option<double?> _tolerance = Inputs.Tolerance();
    private readonly Option<string> _objective = Inputs.Choice(
        "--objective",
        $"The measure that the target is on, and that a search minimizes. [default: {Objectives.Keys.First()}]",
        [.. Objectives.Keys]);
    private readonly Option<double?> _defects = Inputs.Amount(
        "--target-defect-probability", "P", $"The share of the {Words.Pairs} that may exceed the tolerance.",
        allowsZero: true);
    private readonly Option<string[]> _required =
        Inputs.Holes("--required", "Holes that must be fastened, such as a template.");
    private readonly Option<string[]> _forbidden = Inputs.Holes("--forbidden", "Holes that must stay free.");

    private readonly Option<string[]> _allowed =
        Inputs.Holes("--allowed", "The only holes that may be fastened, beside the required ones.");

    private readonly Option<double?> _spacing =
        Inputs.Amount("--min-spacing", "MM", "The least distance between two fasteners.", allowsZero: true);
    private readonly Option<double?> _contactForce =
        Inputs.Amount("--max-contact-force", "NEWTONS", "The largest contact force allowed at a node.");

    private readonly UncertaintyOptions _uncertainty = new();

    public DrillOptions Drill { get; } = new();

    public StrainOptions Strain { get; } = new();

    public ShimOptions Shims { get; } = new();

    public Option[] All => [_tolerance, _objective, _defects, .. OfAPlan[1..], .. Shims.OfTheTarget];

    /// <summary>The files that a command writes about one layout.</summary>
    public Option[] DetailFiles => [Drill.Table, .. Strain.Files, .. Shims.Files];

    /// <summary>A drill plan has only one objective.</summary>
    public Option[] OfAPlan =>
    [
        _tolerance, Drill.Thrust, Drill.Foot, _required, _forbidden, _allowed, _spacing, _contactForce,
        .. Strain.OfTheTarget, .. _uncertainty.All,
    ];

    /// <summary>A spec with a target, and nothing else.</summary>
    public RunSpec Read(ParseResult line)
    {
        Objective implied = line.GetValue(_defects) is null ? Objective.MaxGap : Objective.DefectProbability;
        if (line.GetResult(_allowed) is not null && line.GetValue(_allowed) is [])
            throw new UsageException("--allowed: the list is empty");
        var spec = new RunSpec
        {
            Criterion = new Criterion
            {
                Objective = line.GetValue(_objective) is string name ? Objectives[name] : implied,
                Tolerance = line.GetValue(_tolerance) ?? Inputs.DefaultTolerance,
                MaxContactForce = line.GetValue(_contactForce) ?? 0,
                PressureFoot = line.GetValue(Drill.Foot) ?? 0,
            },
            TargetDefectProbability = line.GetValue(_defects) ?? 0,
            Required = { line.GetValue(_required) ?? [] },
            Forbidden = { line.GetValue(_forbidden) ?? [] },
            Allowed = { line.GetValue(_allowed) ?? [] },
            MinSpacing = line.GetValue(_spacing) ?? 0,
        };
        Strain.Apply(line, spec.Criterion);
        Shims.Apply(line, spec.Criterion);
        _uncertainty.Apply(line, spec);
        return spec;
    }

    /// <summary>In a search, a check force asks for the fewest shims, as --shims does.</summary>
    public RunSpec ReadForSearch(ParseResult line)
    {
        RunSpec spec = Read(line);
        bool namesAnother = line.GetValue(_defects) is not null
            || (line.GetValue(_objective) is not null && spec.Criterion.Objective != Objective.ShimShare);
        if (line.GetValue(Shims.Search) && namesAnother)
            throw new UsageException("--shims has an objective of its own, with no gap over the tolerance");
        if (!namesAnother && (line.GetValue(Shims.Search) || spec.Criterion.CheckForce > 0))
            spec.Criterion.Objective = Objective.ShimShare;
        return spec;
    }

    /// <summary>What must be read of the joint's parts to judge by this target.</summary>
    public PartDetails DetailsFor(ParseResult line, Criterion criterion) => Strain.DetailsFor(line, criterion);

    /// <summary>
    /// A follow-up takes the target of its inspection in place of defaults, and a template gives its own.
    /// </summary>
    public void LeaveOpenWhatIsInherited(RunSpec spec, ParseResult line)
    {
        if (!InheritsATarget(spec))
            return;
        if (line.GetValue(_tolerance) is null)
            spec.Criterion.ClearTolerance();
        if (line.GetValue(_objective) is null && line.GetValue(_defects) is null && !spec.Criterion.Shims())
            spec.Criterion.Objective = Objective.Unspecified;
        if (line.GetValue(Drill.Thrust) is double thrust)
            spec.Criterion.DrillThrust = thrust;
    }

    /// <summary>Adds what depends on the joint.</summary>
    public void Complete(RunSpec spec, ParseResult line, Joint joint, Terminal terminal)
    {
        if (!InheritsATarget(spec))
            Drill.Apply(line, spec.Criterion, joint, terminal);
    }

    private static bool InheritsATarget(RunSpec spec) => spec.After.Length > 0 || spec.Template is not null;
}
