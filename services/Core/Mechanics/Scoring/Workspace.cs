using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.LocalMoves;

namespace FixtureMesh.Mechanics.Scoring;

/// <summary>
/// One thread's solver and its anchors. An anchor is a base layout, solved for one sample, from which candidates start.
/// Earlier anchors speed up the search for a new one, but leave no trace in it: the anchor is rebuilt from its set of
/// touching points, and where that set is not clear-cut it is found again from nothing.
/// </summary>
internal sealed class Workspace
{
    /// <summary>Past this much memory, further samples take turns in one anchor.</summary>
    private const long AnchorBytes = 512L << 20;

    /// <summary>On a large joint, a guess is a nearer start than an anchor that differs in more fasteners than this.</summary>
    private const int MostWarmMoves = 8;

    private readonly Lazy<ContactGuess>? _guess;
    private readonly WorkspacePool? _pool;
    private readonly PointLoads _change = new();
    private Anchor?[] _anchors = [];
    private Installation? _installation;
    private ContactState? _saved, _drawnStart;
    private ContactCondition? _drawn, _shimmed;
    private DrillSolver? _drill;
    private LocalSolver? _local;
    private bool _isSolvedLocally;
    private Fitter? _fitter;
    private Contacts?[]? _latest;
    private Anchor? _newest;

    /// <summary>A dropped anchor's buffers. They are pinned, and only a full collection would free them.</summary>
    private ContactState? _spare;
    private long _bytes;

    /// <param name="pool">What it shares with other workspaces, if it does.</param>
    public Workspace(ContactCondition condition, Contacts?[]? latest = null, WorkspacePool? pool = null)
    {
        _pool = pool;
        Solver = new ActiveSetSolver(condition.Structure);
        _guess = condition.Structure.Points >= ContactGuess.LeastPoints ? new(() => new ContactGuess()) : null;
        TurnTo(condition, latest);
    }

    public ActiveSetSolver Solver { get; }

    /// <summary>Those of the layout that was last fastened, by whichever solver.</summary>
    public ReadOnlySpan<double> Gaps => _isSolvedLocally ? _local!.Gaps : Solver.Gaps;

    public ContactCondition Condition { get; private set; }

    public DrillSolver Drill => _drill ??= new DrillSolver(Condition.Structure);

    public Fitter Fitter => _fitter ??= new Fitter(Solver, Condition.Structure);

    public Installation Installation => _installation ??= new Installation(Solver);

    /// <summary>Has room for one drawn aircraft.</summary>
    public ContactCondition Drawn => _drawn ??= Condition.WithSamples(1);

    /// <summary>Has room for one aircraft with its shims.</summary>
    public ContactCondition Shimmed => _shimmed ??= Condition.WithSamples(1);

    /// <summary>The base layout that was last anchored.</summary>
    public Layout Base { get; private set; } = Layout.Empty;

    private FastenerKind Fasteners => Condition.Shape.Fasteners;

    /// <summary>Drops the anchors, to work on another condition of the same structure.</summary>
    /// <param name="latest">By sample, the last layout that any workspace has anchored under that condition.</param>
    [MemberNotNull(nameof(Condition))]
    public void TurnTo(ContactCondition condition, Contacts?[]? latest)
    {
        (Condition, _latest, Base, _drawn, _shimmed) = (condition, latest, Layout.Empty, null, null);
        DropAnchors();
    }

    public bool HasBaseFor(int sample) => Base.Equals(_anchors[sample]?.Layout);

    public void DropAnchors()
    {
        Count(-_bytes);
        _spare = _newest?.State ?? _spare;
        (_anchors, _newest) = (new Anchor?[Condition.Shape.Samples], null);
    }

    public ContactState AnchorAt(Layout layout, int sample)
    {
        Checkpoint.Pass();
        bool hasRoom = _newest is null || (_bytes <= AnchorBytes && _pool?.AnchorMemory.HasRoom != false);
        if (_anchors[sample] is null && hasRoom)
            (_newest, _spare) = (new Anchor(_spare ?? new ContactState(Condition.Structure)), null);
        Anchor anchor = _anchors[sample] ??= _newest!;
        Base = layout;
        if (anchor.State.Sample == sample && layout.Equals(anchor.Layout))
            return anchor.State;

        // Until it is whole again, the anchor stands for no layout.
        Layout? previous = anchor.State.Sample == sample ? anchor.Layout : null;
        anchor.Layout = null;
        if (!TryRecall(anchor.State, layout, sample) && (previous is null || !TryWarm(anchor.State, previous, layout)))
            SolveAfresh(anchor.State, layout, sample);
        _latest?[sample] = new(layout, [.. anchor.State.Touching]);
        Count(anchor.State.Bytes - anchor.Bytes);
        (anchor.Bytes, anchor.Layout) = (anchor.State.Bytes, layout);
        return anchor.State;
    }

    /// <summary>Solves the layout that a move makes of <paramref name="layout"/>, which <paramref name="anchor"/> has solved.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(ContactState anchor, Layout layout, Move move)
    {
        _isSolvedLocally = false;
        Solver.Solve(anchor, ChangeOf(anchor, layout, move));
    }

    /// <summary>The same by a <see cref="LocalSolver"/>, which leaves <see cref="Solver"/> as it was.</summary>
    public Tally? TrySolveLocally(ContactState anchor, Layout layout, Move move, Criterion criterion)
    {
        if (move.IsNone || !LocalSolver.Suits(anchor.Condition, criterion))
            return null;
        _local ??= new LocalSolver(Condition.Structure);
        Tally? tally = _local.TrySolve(anchor, ChangeOf(anchor, layout, move), criterion);
        _isSolvedLocally = tally is not null;
        return tally;
    }

    /// <inheritdoc cref="FastenerKind.Fasten"/>
    public Tally Fasten(Layout layout, Move move, int sample, Criterion criterion) =>
        Fasteners.Fasten(this, AnchorAt(Fasteners.AnchorOf(layout), sample), layout, move, criterion);

    /// <summary>The same for the aircraft in <see cref="Drawn"/>, from the points that touch in a sample.</summary>
    public Tally FastenDrawn(Layout layout, int sample, Criterion criterion) =>
        FastenOther(Drawn, layout, AnchorAt(Fasteners.AnchorOf(layout), sample).Touching, sample, criterion);

    /// <summary>The same for any condition of one aircraft that was made from a sample.</summary>
    /// <param name="touching">The points to start from, ascending.</param>
    public Tally FastenOther(
        ContactCondition other, Layout layout, ReadOnlySpan<int> touching, int sample, Criterion criterion)
    {
        ContactState start = _drawnStart ??= new ContactState(Condition.Structure);
        Load(start, Fasteners.AnchorOf(layout), other, sample: 0);
        bool hasStart = start.Sample >= 0 && start.Touching.SequenceEqual(touching)
            ? start.Reload(other, 0)
            : start.Rebuild(other, 0, touching, Solver.Scratch);
        if (!hasStart && !start.Rebuild(other, 0, [], Solver.Scratch))
            throw new ContactBreakdownException(sample, touching.Length);
        return Fasteners.Fasten(this, start, layout, Move.None, criterion);
    }

    /// <inheritdoc cref="FastenerKind.SolutionOf"/>
    public ContactState SolutionOf(Layout layout, int sample) =>
        Condition.Shape.Fasteners.SolutionOf(this, layout, sample);

    /// <summary>What the solver has just solved. It stands until the next call.</summary>
    public ContactState SaveSolution()
    {
        Solver.SaveTo(_saved ??= new ContactState(Condition.Structure));
        return _saved;
    }

    public Tally Measure(Criterion criterion) => WithLoads(MeasureGaps(criterion), criterion);

    /// <summary>A lower bound that leaves out the loads which are costly to read.</summary>
    public Tally MeasureGaps(Criterion criterion) =>
        Tally.Of(Condition, Solver.Gaps, Solver.MaxContactForce(), criterion);

    [MethodImpl(Simd.Inline)]
    public Tally WithLoads(in Tally ofGaps, Criterion criterion) =>
        criterion.ReadsStrain || criterion.ReadsPressure || criterion.Shimming is not null
            ? ofGaps with { Totals = Solver.WithLoads(ofGaps.Totals, criterion) + Solver.Shims() }
            : ofGaps;

    [MethodImpl(Simd.Inline)]
    private PointLoads ChangeOf(ContactState anchor, Layout layout, Move move)
    {
        _change.Clear();
        foreach (int hole in move.Remove)
            _change.AddFastener(anchor.Condition, anchor.Sample, hole, -layout.ForceFractionOf(hole));
        for (int i = 0; i < move.Add.Length; i++)
            _change.AddFastener(anchor.Condition, anchor.Sample, move.Add[i], move.ForceFractionAt(i));
        return _change;
    }

    private void Count(long bytes)
    {
        _bytes += bytes;
        _pool?.AnchorMemory.Add(bytes);
    }

    private bool TryRecall(ContactState state, Layout layout, int sample)
    {
        if (_latest?[sample] is not { } known || !known.Layout.Equals(layout))
            return false;
        Load(state, layout, Condition, sample);
        return Rebuild(state, sample, known.Touching);
    }

    private bool TryWarm(ContactState state, Layout previous, Layout layout)
    {
        Move move = previous.MoveTo(layout);
        bool isNear = _guess is null || move.Add.Length + move.Remove.Length <= 2 * MostWarmMoves;
        return isNear && TryFrom(state, previous, move, layout);
    }

    private void SolveAfresh(ContactState state, Layout layout, int sample)
    {
        Load(state, layout, Condition, sample);

        // On a large joint, a guess is a nearer start than another aircraft's touching points.
        WarmStarts? starts = _guess is null ? _pool?.WarmStarts : null;
        bool hasStart = starts?.Find(layout) is int[] touching && Rebuild(state, sample, touching);
        if (!hasStart || !TryFrom(state, layout, Move.None, layout))
            SolveCold(state, layout, sample);
        starts?.Keep(new Contacts(layout, [.. state.Touching]));
    }

    /// <summary>
    /// Makes the anchor by a move from the present state. It counts only if no other start could differ.
    /// </summary>
    private bool TryFrom(ContactState state, Layout previous, Move move, Layout layout)
    {
        try
        {
            Solve(state, previous, move);
        }
        catch (ContactBreakdownException)
        {
            return false;
        }

        Load(state, layout, Condition, state.Sample);
        return Rebuild(state, state.Sample, Solver.Touching()) && state.IsClearCut();
    }

    private void SolveCold(ContactState state, Layout layout, int sample)
    {
        Load(state, layout, Condition, sample);
        if (_guess is null || !Rebuild(state, sample, _guess.Value.Touching(Condition, sample, state.Loads)))
            Rebuild(state, sample, []);
        Solve(state, layout, Move.None);
        if (!Solver.Touching().SequenceEqual(state.Touching) && !Rebuild(state, sample, Solver.Touching()))
            throw new ContactBreakdownException(sample, Solver.Touching().Length);
    }

    private bool Rebuild(ContactState state, int sample, ReadOnlySpan<int> touching) =>
        state.Rebuild(Condition, sample, touching, Solver.Scratch);

    private static void Load(ContactState state, Layout layout, ContactCondition condition, int sample)
    {
        state.Loads.Clear();
        foreach (int hole in layout.Holes)
            state.Loads.AddFastener(condition, sample, hole, layout.ForceFractionOf(hole));
    }

    private sealed class Anchor(ContactState state)
    {
        public ContactState State { get; } = state;

        public Layout? Layout { get; set; }

        public long Bytes { get; set; }
    }
}
