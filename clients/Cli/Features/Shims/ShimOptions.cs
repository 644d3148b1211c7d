using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Shims;

/// <summary>The options that have a joint shimmed.</summary>
internal sealed class ShimOptions
{
    private readonly Option<double?> _checkForce = Inputs.Amount(
        "--check-force", "NEWTONS",
        "Shim every gap that stays over the tolerance when the fasteners pull this lightly.");
    private readonly Option<double?> _pullUp = Inputs.Amount(
        "--max-pull-up", "N/MM", "The most that the check forces may add up to, per mm of any 300 mm of the joint.");
    private readonly Option<double?> _liquid = Inputs.Amount(
        "--liquid-shim", "MM", "A shim that is nowhere thicker than this is liquid. [default: all are solid]");

    public Option<bool> Search { get; } = new("--shims")
    {
        Description = "Find the holes that need the fewest shims, and the check force unless --check-force fixes it.",
    };

    public Option<string> Table { get; } = TableOption();

    public Option<string> Outlines { get; } =
        Inputs.Text<string>("--shim-outlines", "FILE.dxf", "Write each shim's outline and its holes, for cutting.");

    public Option[] OfTheTarget => [_checkForce, _pullUp, _liquid];

    public Option[] Files => [Table, Outlines];

    public static Option<string> TableOption() =>
        Inputs.Text<string>("--shim-table", "FILE.csv", "Write each shim's thickness at each of its nodes.");

    public void Apply(ParseResult line, Criterion criterion)
    {
        criterion.CheckForce = line.GetValue(_checkForce) ?? 0;
        criterion.MaxPullUp = line.GetValue(_pullUp) ?? 0;
        criterion.LiquidShim = line.GetValue(_liquid) ?? 0;
    }
}
