using System.CommandLine;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Output;
using FixtureMesh.Embedded;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

/// <summary>The options that say what to search for. Each has the name of its field in RunSpec.</summary>
internal sealed class SearchOptions
{
    private const string NoCount = "give either --fasteners N or --min-fasteners";

    private readonly Option<long?> _fasteners = Inputs.Count("--fasteners", "How many fasteners to place.", most: int.MaxValue);
    private readonly Option<bool> _fewest = new("--min-fasteners")
    {
        Description = "Find the fewest that meet the tolerance. With --required, the fewest to add to those.",
    };
    private readonly Option<long?> _steps = SequenceOptions.Steps();
    private readonly Option<long?> _holdOut = Inputs.HoldOut();
    private readonly Option<string[]> _start = Inputs.Holes("--start", "The layout to start from.");
    private readonly Option<long?> _maxSolves = Inputs.Count("--max-solves", "Start no more contact solves than this. The default method uses them all.");
    private readonly Option<double?> _timeLimit = Inputs.Amount(
        "--time-limit", "SECONDS", "Stop searching after this long. The default method goes on improving until then.");
    private readonly Option<double?> _range = Inputs.Amount(
        "--range", "MM", "For local-variations: how far a fastener may move at a time. [default: any distance]");
    private readonly Option<string> _growth = Inputs.Choice(
        "--growth", "For relaxation: how a helpful force grows. [default: quadratic]", "quadratic", "geometric");

    private readonly LabelOption _labels = LabelOption.OfARun();

    public static string Methods => string.Join(", ", EmbeddedServices.Methods);

    public Option[] All =>
    [
        _fasteners, _fewest, Target.Shims.Search, _steps, .. Target.All, _holdOut, _start, _maxSolves, _timeLimit,
        _range, _growth, _labels,
    ];

    public TargetOptions Target { get; } = new();

    /// <summary>Adds what depends on the joint.</summary>
    public void Complete(RunSpec spec, ParseResult line, Joint joint, Terminal terminal)
    {
        if (spec is { Fasteners: 0, MinFasteners: false, Template: null })
            spec.Fasteners = SequenceOptions.ImpliedCount(spec, joint) ?? throw new UsageException(NoCount);
        Target.Complete(spec, line, joint, terminal);
    }

    /// <param name="template">It makes a count needless.</param>
    public RunSpec ToSpec(ParseResult line, TemplateUse? template = null)
    {
        RunSpec target = Target.ReadForSearch(line);
        (bool hasCount, bool seeksFewest) = (line.GetValue(_fasteners) is not null, line.GetValue(_fewest));
        if (hasCount ? seeksFewest : !seeksFewest && target.Required.Count == 0 && template is null)
            throw new UsageException(NoCount);
        return new RunSpec(target)
        {
            Fasteners = (int)(line.GetValue(_fasteners) ?? 0),
            MinFasteners = seeksFewest,
            Template = template,
            Labels = { _labels.Read(line) },
            Steps = (int)(line.GetValue(_steps) ?? 0),
            HoldOut = (int)(line.GetValue(_holdOut) ?? 0),
            Start = { line.GetValue(_start) ?? [] },
            MaxSolves = line.GetValue(_maxSolves) ?? 0,
            TimeLimitSeconds = line.GetValue(_timeLimit) ?? 0,
            Range = line.GetValue(_range) ?? 0,
            Growth = Enum.Parse<Growth>(line.GetValue(_growth) ?? nameof(Growth.Unspecified), ignoreCase: true),
        };
    }
}
