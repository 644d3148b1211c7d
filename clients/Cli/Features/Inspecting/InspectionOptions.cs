using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Inspecting;

/// <summary>What a search can be asked about inspections.</summary>
internal sealed class InspectionOptions
{
    private readonly Option<long?> _points = Inputs.Count(
        "--inspection-points",
        "Choose so many places at which to check the gap after fastening. It needs an uncertainty.",
        most: Limits.Readings);

    public Option<string> After { get; } = new("--after")
    {
        Description = "Keep the fasteners of this inspection in place, and search on the aircraft that its readings "
            + "show. The joint, the target and the errors are those of the inspected run.",
        HelpName = "INSPECTION",
    };

    public Option[] All => [_points, After];

    public void Apply(ParseResult line, RunSpec spec)
    {
        spec.InspectionPoints = (int)(line.GetValue(_points) ?? 0);
        if (line.GetValue(After) is "")
            throw new UsageException("--after: the id is empty");
        spec.After = line.GetValue(After) ?? "";
    }
}
