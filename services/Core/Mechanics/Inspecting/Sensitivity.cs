using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// Sums, over some aircraft, the derivative of each reading by the normals that make an aircraft. While the set A of
/// touching points stays as it is, the reading ωᵀr is linear:
/// <code>
///   ωᵀr = wᵀ (g − M f),   w = ω − (M_AA)⁻¹ M_A· ω
/// </code>
/// An elastic fastener counts as the force that it is left with.
/// </summary>
/// <param name="blades">
/// By reading, the thickness of a blade to push in first. A closed gap has no derivative, and a blade opens it as the
/// real one was found open.
/// </param>
internal sealed class Sensitivity(Gauging gauging, double[] blades)
{
    private readonly ContactStructure _structure = gauging.Solver.Condition.Structure;
    private readonly JointShape _shape = gauging.Solver.Condition.Shape;
    private readonly ContactState _state = new(gauging.Solver.Condition.Structure);
    private readonly double[][] _byGap = Array.ConvertAll(blades, _ => new double[gauging.Solver.Condition.Shape.Rows]);
    private readonly double[][] _byNormal = Array.ConvertAll(blades, _ => new double[gauging.Errors.Normals]);

    /// <summary>By reading, the aircraft on which its place is open. The others add nothing to the sum.</summary>
    public int[] Open { get; } = new int[blades.Length];

    public void Add(Gauging.Bench bench, double[] normals)
    {
        int first = 0;
        foreach (Gauging.Stage stage in bench.Fastened(normals))
        {
            Add(stage, first, normals);
            first += stage.Spots.Length;
        }
    }

    /// <summary>The sum for one reading, divided by a count.</summary>
    public double[] MeanOf(int reading, int count)
    {
        double[] row = [.. _byNormal[reading]];
        gauging.Errors.AddGradientOfGaps(gauging.Sample, _byGap[reading], row);
        return Array.ConvertAll(row, slope => slope / count);
    }

    private void Add(Gauging.Stage stage, int first, double[] normals)
    {
        Workspace workspace = stage.Workspace;
        (int Hole, double Force)[] fasteners = [.. stage.Layout.Holes.Select(hole => (hole, ForceIn(workspace, hole)))];
        if (!TryInsertBlades(stage, first, fasteners))
            return;
        foreach ((int index, GaugeSpot spot) in stage.Spots.Index())
        {
            (int[] rows, double[] weights) = AdjointOf(spot);
            if (rows.Length == 0)
                continue;
            double[] byGap = new double[_shape.Rows];
            foreach ((int row, double weight) in rows.Zip(weights))
            {
                byGap[row] += weight;
                _byGap[first + index][row] += weight;
            }

            double SlopeOf(int hole, double force) => -UnitForceOf(workspace, hole, force)
                * _shape.Holes[hole].Foot.Sum(at => at.Share * RowTimes(at.Point, rows, weights));
            var byStrength = fasteners.Select(fastener => (fastener.Hole, SlopeOf(fastener.Hole, fastener.Force)));
            stage.Errors.AddGradientOfForces(normals, byGap, byStrength, _byNormal[first + index]);
            Open[first + index]++;
        }
    }

    private double ForceIn(Workspace workspace, int hole) =>
        _shape.Fasteners.HasOrder ? workspace.Installation.ForceOf(hole) : workspace.Drawn.ForceOf(0, hole);

    private double UnitForceOf(Workspace workspace, int hole, double force) =>
        workspace.Drawn.StrengthOf(0, hole) is > 0 and var strength ? force / strength : _shape.Holes[hole].Force;

    /// <summary>Leaves the state on the points that touch then, but for those that rest on a blade.</summary>
    private bool TryInsertBlades(Gauging.Stage stage, int first, (int Hole, double Force)[] fasteners)
    {
        (ActiveSetSolver solver, ContactCondition drawn) = (stage.Workspace.Solver, stage.Workspace.Drawn);
        Dictionary<int, double> thickness = [];
        foreach ((int index, GaugeSpot spot) in stage.Spots.Index().Where(at => blades[first + at.Index] > 0))
            thickness[spot.Points[spot.Weights.IndexOf(spot.Weights.Max())]] = blades[first + index];
        int[] touching = [.. solver.Touching().ToArray().Where(row => row < _shape.Points.Length)];
        _state.Loads.Clear();
        foreach ((int hole, double force) in fasteners)
            Array.ForEach(_shape.Holes[hole].Foot, at => _state.Loads.Add(at.Point, at.Share * force));
        foreach ((int point, double blade) in thickness)
            drawn.InitialGaps(0)[point] -= blade;
        if (!_state.Rebuild(drawn, 0, touching, solver.Scratch))
            return false;
        solver.Solve(_state, new PointLoads());
        touching = [.. solver.Touching().ToArray().Where(row => !thickness.ContainsKey(row))];
        return _state.Rebuild(drawn, 0, touching, solver.Scratch);
    }

    /// <summary>The terms of w. It has none if the place is closed.</summary>
    private (int[] Rows, double[] Weights) AdjointOf(GaugeSpot spot)
    {
        int[] touching = [.. _state.Touching];
        var open = spot.Points.Zip(spot.Weights).Where(term => Array.BinarySearch(touching, term.First) < 0).ToArray();
        if (open.Length == 0)
            return ([], []);
        (int[] points, double[] weights) =
            ([.. open.Select(term => term.First)], [.. open.Select(term => term.Second)]);
        double[] coupling = Array.ConvertAll(touching, row => RowTimes(row, points, weights));
        double[] reactions = new double[Simd.RoundUp(touching.Length)];
        _state.Inverse.AddProduct(Array.ConvertAll(coupling, term => -term), reactions);
        return ([.. points, .. touching], [.. weights, .. reactions[..touching.Length]]);
    }

    private double RowTimes(int row, int[] columns, double[] weights)
    {
        double[] terms = new double[columns.Length];
        _structure.Gather(row, columns, terms);
        return Vectors.Dot(terms, weights);
    }
}
