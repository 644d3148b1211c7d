using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Drilling;

/// <summary>The options of the gap under the drill.</summary>
internal sealed class DrillOptions
{
    public Option<double?> Thrust { get; } = Inputs.Amount(
        "--drill-thrust", "NEWTONS", "Work out the gap at a hole while a drill pushes there with this force.");

    public Option<double?> Foot { get; } = Inputs.Amount(
        "--pressure-foot", "NEWTONS", "The force with which a foot pushes the top part down around the drill.",
        allowsZero: true);

    public Option<string> Table { get; } =
        new("--drill-table") { Description = "Write every free hole's drilling gap.", HelpName = "FILE.csv" };

    /// <summary>Has the holes drilled if that is asked for, or if each has a thrust of its own.</summary>
    public void Apply(ParseResult line, Criterion criterion, Joint joint, Terminal terminal)
    {
        Hole? bare = joint.Holes.FirstOrDefault(hole => !hole.HasThrust);
        if (line.GetValue(Thrust) is not null || bare is null)
        {
            criterion.DrillThrust = line.GetValue(Thrust) ?? 0;
            return;
        }

        string lack = $"--drill-thrust, since hole {bare.Id} has no thrust of its own";
        if (criterion.Drills() || criterion.PressureFoot > 0 || line.GetResult(Table) is not null)
            throw new UsageException($"the drilling gap needs {lack}");
        if (joint.Holes.Any(hole => hole.Thrust > 0))
            terminal.Warn($"the drilling gap is left out: it needs {lack}");
    }
}
