using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>
/// The states that a layout needs in one sample, beside those that fasten it. Most candidates are given up early,
/// so each kind of phase meets its own typical number.
/// </summary>
/// <param name="Whole">For a layout that is scored to the end.</param>
/// <param name="InScan">For a layout of a range. The bounds that spare a solve hold only at rest.</param>
/// <param name="InPatch">For a layout of a patch.</param>
/// <param name="InSequence">For a candidate among sequences.</param>
internal readonly record struct ExtraStates(int Whole, int InScan, int InPatch, int InSequence)
{
    public static ExtraStates None => default;

    /// <summary>A feature that makes a layout dearer to score adds its states here.</summary>
    public static ExtraStates Of(SearchRequest request) =>
        request.Criterion.LoadCase is Drill ? OfDrilling(request.Joint.Holes.Length) : None;

    private static ExtraStates OfDrilling(int holes) => new(Whole: holes, InScan: 9, InPatch: 3, InSequence: 12);
}
