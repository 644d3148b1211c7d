using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>Solves the layouts of a walk, from anchors that follow it.</summary>
internal sealed class PatchSolver(ContactCondition patch, Criterion criterion)
{
    /// <summary>
    /// A new anchor costs several solves, so a sample gets one only after this many solves from an old one.
    /// </summary>
    private const int Patience = 3;

    private readonly Workspace _workspace = new(patch);
    private readonly Layout?[] _anchored = new Layout?[patch.Shape.Samples];
    private readonly int[] _staleSolves = new int[patch.Shape.Samples];

    /// <summary>Where the walk stands.</summary>
    public Layout Here { get; set; } = Layout.Empty;

    public int Solves { get; private set; }

    [MethodImpl(Simd.Hot)]
    public Tally Solve(Layout layout, int sample)
    {
        if (_anchored[sample] is not Layout anchored || (!anchored.Equals(Here) && ++_staleSolves[sample] > Patience))
            (anchored, _staleSolves[sample]) = (_anchored[sample] = Here, 0);
        _workspace.Solve(_workspace.AnchorAt(anchored, sample), anchored, anchored.MoveTo(layout));
        Solves++;
        return _workspace.Measure(criterion);
    }
}
