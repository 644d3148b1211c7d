using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Fastening;

/// <summary>What is wrong with a move.</summary>
/// <param name="Part">The list at fault, by its name in the API.</param>
public readonly record struct MoveFault(string Part, string Problem);

/// <summary>A fastener that is in place.</summary>
/// <param name="Setting">Its force, or for a spring its rest length less that of an empty hole.</param>
internal readonly record struct Clamp(int Hole, double Setting);

/// <summary>A way of fastening. All the fasteners of a joint are of one kind.</summary>
public abstract class FastenerKind
{
    private protected FastenerKind()
    {
    }

    public static FastenerKind Constant { get; } = new ConstantForces();

    public static FastenerKind Elastic { get; } = new ElasticFasteners();

    /// <summary>Whether the result depends on the order, so that a layout is a <see cref="Sequence"/>.</summary>
    public abstract bool HasOrder { get; }

    /// <summary>The most steps that a layout may have, beside the limit that the holes set.</summary>
    public abstract int MostSteps { get; }

    /// <summary>
    /// Whether a move costs one solve from its base's solution. Otherwise it costs one for each step.
    /// </summary>
    internal bool SolvesAMoveAtOnce => !HasOrder;

    public static FastenerKind Of(IEnumerable<Tooling> ofHoles) =>
        ofHoles.Any(tooling => tooling.Stiffness > 0) ? Elastic : Constant;

    /// <summary>The layout that tightens these holes. Every layout that is made from it is of the same kind.</summary>
    public abstract Layout LayoutOf(IEnumerable<int> steps);

    /// <summary>Makes a check of the moves from one layout, which returns null for a move that is possible.</summary>
    /// <param name="holes">The number of the joint's holes.</param>
    public abstract Func<Move, MoveFault?> CheckOfMovesFrom(Layout layout, int holes);

    /// <summary>The rows that the fasteners add to M.</summary>
    internal abstract int SpringsIn(int holes);

    /// <summary>The layout from whose solution this one is reached.</summary>
    internal abstract Layout AnchorOf(Layout layout);

    /// <summary>
    /// Leaves the solver on the layout that a move makes, ready for a load case, and measures it at rest.
    /// </summary>
    /// <param name="start">A state under the loads of the layout's anchor.</param>
    internal abstract Tally Fasten(
        Workspace workspace, ContactState start, Layout layout, Move move, Criterion criterion);

    /// <summary>A layout's whole solution. It stands until the workspace is next used.</summary>
    internal abstract ContactState SolutionOf(Workspace workspace, Layout layout, int sample);

    /// <summary>The force of a layout's fastener in its solution.</summary>
    internal abstract double ForceAt(int hole, JointShape shape, Layout layout, ContactField solution);

    /// <summary>Leaves the solver on each step in turn.</summary>
    /// <param name="afterStep">Is told the step's number, and how to read the force of the fastener in a hole.</param>
    internal abstract void TakeSteps(
        Workspace workspace, int[] steps, int sample, Action<int, Func<int, double>> afterStep);

    /// <summary>Adds the load of a fastener that is in place.</summary>
    internal abstract void AddTo(PointLoads loads, ContactCondition condition, Clamp clamp);

    /// <summary>Goes on from a solver's last solution, and leaves it with one more fastener in place.</summary>
    /// <param name="change">Empty scratch space.</param>
    internal abstract Clamp Tighten(
        ActiveSetSolver solver, PointLoads change, ContactCondition condition, int sample, int hole);

    /// <summary>The same with one fewer.</summary>
    internal abstract void TakeOut(ActiveSetSolver solver, PointLoads change, ContactCondition condition, Clamp clamp);

    private protected static MoveFault NoSuchHole(string part, int hole, int holes) =>
        new(part, $"{hole} is not the index of a hole: the joint has {holes}");

    private protected static MoveFault NotFastened(int hole) => new("remove", $"hole {hole} is not fastened");
}
