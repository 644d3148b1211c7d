using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Scoring;

internal sealed record Contacts(Layout Layout, int[] Touching);

/// <summary>
/// One thread's solver and its anchors. An anchor is a base layout, solved for one sample, from which candidates start.
/// Earlier anchors speed up the search for a new one, but leave no trace in it: the anchor is rebuilt from its set of
/// touching points, and where that set is not clear-cut it is found again from nothing.
/// </summary>
/// <param name="latest">By sample, the touching points of the last layout that any workspace on this model has anchored.</param>
internal sealed class Workspace(ContactModel model, Contacts?[]? latest = null)
{
    /// <summary>Past this much memory, further samples take turns in one anchor.</summary>
    private const long AnchorBytes = 512L << 20;

    /// <summary>On a large joint, a guess is a nearer start than an anchor that differs in more fasteners than this.</summary>
    private const int MostWarmMoves = 8;

    private readonly Lazy<ContactGuess>? _guess = model.Points >= ContactGuess.LeastPoints ? new(() => new ContactGuess(model)) : null;
    private readonly Anchor?[] _anchors = new Anchor?[model.Shape.Samples];
    private readonly PointLoads _change = new(model);
    private Anchor? _newest;
    private long _bytes;

    public ActiveSetSolver Solver { get; } = new(model);

    /// <summary>The base layout that was last anchored.</summary>
    public Layout Base { get; private set; } = Layout.Empty;

    public ContactState AnchorAt(Layout layout, int sample)
    {
        Anchor anchor = _anchors[sample] ??= _bytes > AnchorBytes ? _newest! : _newest = new Anchor(new ContactState(model));
        Base = layout;
        if (anchor.State.Sample == sample && layout.Equals(anchor.Layout))
            return anchor.State;

        // Until it is whole again, the anchor stands for no layout.
        Layout? previous = anchor.State.Sample == sample ? anchor.Layout : null;
        anchor.Layout = null;
        _bytes -= anchor.Bytes;
        if (!TryRecall(anchor.State, layout, sample) && (previous is null || !TryWarm(anchor.State, previous, layout)))
            SolveCold(anchor.State, layout, sample);
        latest?[sample] = new(layout, [.. anchor.State.Touching]);
        _bytes += anchor.Bytes = anchor.State.Bytes;
        anchor.Layout = layout;
        return anchor.State;
    }

    /// <summary>Solves the layout that a move makes of <paramref name="layout"/>, which <paramref name="anchor"/> has solved.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(ContactState anchor, Layout layout, Move move)
    {
        _change.Clear();
        foreach (int hole in move.Remove)
            _change.AddFastener(hole, -layout.ShareOf(hole));
        for (int i = 0; i < move.Add.Length; i++)
            _change.AddFastener(move.Add[i], move.ShareAt(i));
        Solver.Solve(anchor, _change);
    }

    public unsafe Tally Measure(Criterion criterion) => Tally.Of(model, Solver.Gaps, Solver.MaxContactForce(), criterion);

    private bool TryRecall(ContactState state, Layout layout, int sample)
    {
        if (latest?[sample] is not { } known || !known.Layout.Equals(layout))
            return false;
        Load(state, layout);
        return state.Rebuild(sample, known.Touching, Solver.Scratch);
    }

    private bool TryWarm(ContactState state, Layout previous, Layout layout)
    {
        Move move = previous.MoveTo(layout);
        if (_guess is not null && move.Add.Length + move.Remove.Length > 2 * MostWarmMoves)
            return false;
        try
        {
            Solve(state, previous, move);
        }
        catch (ContactBreakdownException)
        {
            return false;
        }

        Load(state, layout);
        return state.Rebuild(state.Sample, Solver.Touching(), Solver.Scratch) && state.IsClearCut();
    }

    private void SolveCold(ContactState state, Layout layout, int sample)
    {
        Load(state, layout);
        if (_guess is null || !state.Rebuild(sample, _guess.Value.Touching(sample, state.Loads), Solver.Scratch))
            state.Rebuild(sample, [], Solver.Scratch);
        Solve(state, layout, Move.None);
        if (!Solver.Touching().SequenceEqual(state.Touching) && !state.Rebuild(sample, Solver.Touching(), Solver.Scratch))
            throw new ContactBreakdownException(sample, Solver.Touching().Length);
    }

    private static void Load(ContactState state, Layout layout)
    {
        state.Loads.Clear();
        foreach (int hole in layout.Holes)
            state.Loads.AddFastener(hole, layout.ShareOf(hole));
    }

    private sealed class Anchor(ContactState state)
    {
        public ContactState State { get; } = state;

        public Layout? Layout { get; set; }

        public long Bytes { get; set; }
    }
}
