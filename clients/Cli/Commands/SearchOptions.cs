using System.CommandLine;
using FixtureMesh.Search.Methods;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

/// <summary>The options that say what to search for.</summary>
internal sealed class SearchOptions
{
    private readonly Option<long?> _fasteners = Inputs.Count("--fasteners", "How many fasteners to place.", most: int.MaxValue);
    private readonly Option<string> _objective = new Option<string>("--objective") { Description = "What to minimize. [default: max-gap]" }
        .AcceptOnlyFromAmong("max-gap", "defect-probability");
    private readonly Option<double?> _tolerance = Inputs.Tolerance();
    private readonly Option<string[]> _start = Inputs.Holes("--start", "The layout to start from.");
    private readonly Option<long?> _maxSolves = Inputs.Count("--max-solves", "Start no more contact solves than this. The default method uses them all.");
    private readonly Option<double?> _timeLimit = Inputs.Amount("--time-limit", "SECONDS", "Stop searching after this long. The default method goes on improving until then.");
    private readonly Option<double?> _range = Inputs.Amount("--range", "MM", "For local-variations: how far a fastener may move in one step. [default: any distance]");
    private readonly Option<string> _growth = new Option<string>("--growth") { Description = "For relaxation: how a helpful force grows. [default: quadratic]" }
        .AcceptOnlyFromAmong("quadratic", "geometric");

    public static string Methods => string.Join(", ", SearchMethods.ByName.Keys);

    public Option[] All => [_fasteners, _objective, _tolerance, _start, _maxSolves, _timeLimit, _range, _growth];

    public RunSpec ToSpec(ParseResult line) => new()
    {
        Fasteners = (int)(line.GetValue(_fasteners) ?? throw new UsageException("--fasteners is required")),
        Criterion = new Criterion
        {
            Objective = line.GetValue(_objective) == "defect-probability" ? Objective.DefectProbability : Objective.MaxGap,
            Tolerance = line.GetValue(_tolerance) ?? Inputs.DefaultTolerance,
        },
        Start = { line.GetValue(_start) ?? [] },
        MaxSolves = line.GetValue(_maxSolves) ?? 0,
        TimeLimitSeconds = line.GetValue(_timeLimit) ?? 0,
        Range = line.GetValue(_range) ?? 0,
        Growth = Enum.Parse<Growth>(line.GetValue(_growth) ?? nameof(Growth.Unspecified), ignoreCase: true),
    };
}
