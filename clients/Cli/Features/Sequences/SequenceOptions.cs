using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Sequences;

/// <summary>What a command line can say of the order of fastening.</summary>
internal static class SequenceOptions
{
    public static Option<string[]> Sequence() =>
        Inputs.Holes("--sequence", "The holes to tighten, step by step. A hole may recur.");

    public static Option<long?> Steps() => Inputs.Count(
        "--steps", "For elastic fasteners: the most steps, so that some may be tightened again.", most: Limits.Steps);

    /// <summary>
    /// A template of elastic fasteners needs no count: it is to be put in order. Any other gives null.
    /// </summary>
    public static int? ImpliedCount(RunSpec spec, Joint joint) => joint.IsElastic() ? spec.Required.Count : null;

    /// <summary>The layout that some steps leave. Constant forces keep no trace of their order.</summary>
    public static int[] LayoutOf(int[] steps, Joint joint, Terminal terminal)
    {
        if (joint.IsElastic())
            return steps;
        terminal.Warn(
            "the joint has no fastenerStiffness, so each fastener keeps its force, and any order ends the same");
        return [.. steps.Distinct()];
    }
}
