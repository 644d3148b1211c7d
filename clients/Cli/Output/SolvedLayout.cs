using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>A layout that a command shows, and what it was solved under.</summary>
/// <param name="Steps">Its holes. For elastic fasteners they are in order, and one may recur.</param>
/// <param name="Samples">So many of the joint's first gap samples count.</param>
internal sealed record SolvedLayout(string ModelId, Joint Joint, int[] Steps, Criterion Criterion, int Samples)
{
    /// <summary>The steps that the user asked to see one by one, on whatever kind of joint.</summary>
    public int[]? GivenSteps { get; init; }

    /// <summary>PASS or FAIL, for the files that leave the tool.</summary>
    public required string Verdict { get; init; }

    public Layout Layout => new() { Holes = { Steps } };
}
