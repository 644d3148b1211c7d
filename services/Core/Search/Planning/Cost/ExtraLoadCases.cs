using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>
/// The load cases that a layout needs in one sample, beside those that fasten it. Most candidates are given up early,
/// so each kind of phase meets its own typical number.
/// </summary>
/// <param name="Whole">For a layout that is scored to the end.</param>
/// <param name="InScan">For a layout of a range. The bounds that spare a solve hold only at rest.</param>
/// <param name="InPatch">For a layout of a patch.</param>
/// <param name="InSequence">For a candidate among sequences.</param>
internal readonly record struct ExtraLoadCases(int Whole, int InScan, int InPatch, int InSequence)
{
    public static ExtraLoadCases None => default;

    /// <summary>A feature that makes a layout dearer to score adds its load cases here.</summary>
    public static ExtraLoadCases Of(SearchRequest request) =>
        request.Criterion.LoadCase is Drill ? OfDrilling(request.Joint.Holes.Length) : None;

    private static ExtraLoadCases OfDrilling(int holes) => new(Whole: holes, InScan: 9, InPatch: 3, InSequence: 12);
}
