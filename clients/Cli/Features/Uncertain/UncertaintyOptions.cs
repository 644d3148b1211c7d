using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Cli.Features.Uncertain;

/// <summary>The errors that a verdict allows for. Each option overrides the joint's value.</summary>
internal sealed class UncertaintyOptions
{
    private readonly Option<string> _gap = new("--gap-uncertainty")
    {
        Description = "The standard deviation of the measured gaps' error. 'fit' takes it from the scan, and "
            + "'fit+0.01' adds the scanner's own.",
        HelpName = "MM|fit",
    };

    private readonly Option<double?> _length = Inputs.Amount(
        "--correlation-length",
        "MM",
        "The distance within which places share that error. A shorter one is harder to pass. "
            + $"[default: {WireUncertainty.DefaultCorrelationLength}]");

    private readonly Option<double?> _force = Inputs.Amount(
        "--force-scatter", "SHARE", "The standard deviation of each fastener's force, such as 0.2.", allowsZero: true);

    private readonly Option<double?> _stiffness = Inputs.Amount(
        "--stiffness-scatter", "SHARE", "The same for the model's stiffness, such as 0.1.", allowsZero: true);

    private readonly Option<double?> _confidence = Inputs.Amount(
        "--confidence",
        "P",
        $"With those errors, the probability that a PASS needs. [default: {WireUncertainty.DefaultConfidence}]");

    private readonly Option<bool> _none = new("--no-uncertainty")
    {
        Description = "Allow for no error, although the joint gives some.",
    };

    public Option[] All => [_gap, _length, _force, _stiffness, _confidence, _none];

    public void Apply(ParseResult line, RunSpec spec)
    {
        Uncertainty given = line.GetValue(_none) ? None(line) : Read(line);

        // Equals would not tell a field that is set to 0 from one that is absent.
        spec.Uncertainty = given.CalculateSize() > 0 ? given : null;
        if (line.GetValue(_confidence) is double confidence)
            spec.Confidence = confidence;
    }

    private Uncertainty None(ParseResult line) =>
        All.Except([_none]).FirstOrDefault(option => line.GetResult(option) is not null) is { } other
            ? throw new UsageException($"give either {_none.Name} or {other.Name}")
            : new Uncertainty { GapUncertainty = 0, ForceScatter = 0, StiffnessScatter = 0 };

    private Uncertainty Read(ParseResult line)
    {
        var given = new Uncertainty();
        if (line.GetValue(_gap) is string gap)
        {
            (given.GapFromFit, given.GapUncertainty) = GapErrorText.Parse(gap)
                ?? throw new UsageException($"{_gap.Name}: expected {GapErrorText.Expected}, not '{gap}'");
        }

        if (line.GetValue(_length) is double length)
            given.CorrelationLength = length;
        if (line.GetValue(_force) is double force)
            given.ForceScatter = force;
        if (line.GetValue(_stiffness) is double stiffness)
            given.StiffnessScatter = stiffness;
        return given;
    }
}
