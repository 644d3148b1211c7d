using System.CommandLine;

namespace FixtureMesh.Cli.Commands;

/// <summary>The argument and option that name a joint.</summary>
internal sealed class JointInput
{
    public Argument<string> Joint { get; } = new("JOINT") { Description = "A joint file, a folder that holds joint.json, or the id of a stored model." };

    public Option<string[]> Gaps { get; } = new("--gaps")
    {
        Description = "Use this table of gaps, in mm, instead of the joint's own. Repeat it for each interface.",
        HelpName = "FILE",
    };

    public Symbol[] All => [Joint, Gaps];
}
