using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// What one aircraft adds to a <see cref="ContactStructure"/>: its gaps, its fasteners' forces and its tolerance zone.
/// It holds only vectors. Fill in <see cref="InitialGaps"/>, call <see cref="EmptyTheHoles"/>, and then share it
/// between threads.
/// </summary>
public sealed class ContactCondition
{
    /// <summary>An empty hole is a spring of this rest length in mm, which no gap reaches.</summary>
    internal const double EmptyRest = 1e4;

    /// <summary>The penetration, in mm, that counts as none.</summary>
    private const double GapTolerance = 1e-9;

    /// <summary>However soft a part is, a solve that cannot come within this many mm has no answer.</summary>
    private const double MostTolerance = 1e-5;

    /// <summary>The force on a loose part, in N, that counts as none.</summary>
    private const double BalanceTolerance = 1e-11;

    private readonly AlignedBuffer _gaps, _tolerances, _zone;
    private readonly (int From, int To)[] _reach;
    private readonly ContactCondition? _measured;
    private (double Softness, double[] ByHole)?[]? _strengths;

    public ContactCondition(ContactStructure structure, JointShape shape)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shape.Rows, structure.Points);
        (Structure, Shape) = (structure, shape);
        _gaps = new AlignedBuffer((shape.Samples + 1L) * structure.Length);
        _tolerances = new AlignedBuffer(structure.Length);
        _zone = new AlignedBuffer(structure.Length);
        InitialGaps(FlatSample).Fill(-1000 * GapTolerance);
        foreach (int point in shape.ZonePoints)
            _zone.Span[point] = 1;

        _tolerances.Span.Fill(GapTolerance);
        _reach = structure.AllowFor(shape, _tolerances.Span);
        for (int hole = 0; hole < shape.Springs; hole++)
        {
            int spring = shape.SpringRow(hole);
            _tolerances.Span[spring] += 1e-14 * shape.Holes[hole].Force * structure.Diagonal[spring];
        }

        foreach (ref double tolerance in _tolerances.Span)
            tolerance = Math.Min(tolerance, MostTolerance);

        // Where only a faint spring fixes a loose part's place, the least imbalance moves it.
        foreach (ref double tolerance in _tolerances.Span[structure.Contacts..structure.Points])
            tolerance = BalanceTolerance + 0.2 * (tolerance - GapTolerance);
    }

    private ContactCondition(ContactCondition measured, int samples)
    {
        (Structure, Shape, _measured) = (measured.Structure, measured.Shape.WithSamples(samples), measured);
        (_tolerances, _zone, _reach) = (measured._tolerances, measured._zone, measured._reach);
        _gaps = new AlignedBuffer((samples + 1L) * Structure.Length);
        measured.InitialGaps(measured.FlatSample).CopyTo(InitialGaps(FlatSample));
    }

    public ContactStructure Structure { get; }

    public JointShape Shape { get; }

    /// <summary>Must be set before anything is drilled.</summary>
    public DrillOpenings? Openings
    {
        get => field ?? _measured?.Openings;
        set;
    }

    /// <summary>The same for a pressure foot.</summary>
    public DrillOpenings? Pressings
    {
        get => field ?? _measured?.Pressings;
        set;
    }

    /// <summary>Must be set before a strain is read. It stays null if no part has an inside.</summary>
    public StrainGauges? Gauges
    {
        get => field ?? _measured?.Gauges;
        set;
    }

    /// <summary>By point, its area in mm². Must be set before a pressure is read.</summary>
    public double[]? Areas
    {
        get => field ?? _measured?.Areas;
        set;
    }

    /// <summary>By sample, the measures of the shims that a check force has called for. They are in the gaps.</summary>
    internal Domain.Totals[]? Shims { get; set; }

    /// <summary>By row, what the parts' constant loads have added to every sample. Empty if there are none.</summary>
    public double[] LoadTerms { get; set; } = [];

    /// <summary>The fasteners that were in place when the gaps were measured.</summary>
    public Domain.Layout InPlace { get; set; } = Domain.Layout.Empty;

    /// <summary>
    /// With fasteners in place: the samples, and then each once more for either extreme of its contacts.
    /// </summary>
    public ContactCondition? WithExtremes { get; set; }

    /// <summary>Must be set before aircraft are drawn with the error of their fit.</summary>
    public FitErrors[]? FitErrors
    {
        get => field ?? _measured?.FitErrors;
        set;
    }

    /// <summary>
    /// One more sample, whose gap is just below zero. Loads that open it deflect no point the other way.
    /// </summary>
    internal int FlatSample => Shape.Samples;

    /// <summary>The penetration that each point may be left with.</summary>
    internal ReadOnlySpan<double> Tolerances => _tolerances.Span;

    /// <summary>1 at the points where the gap counts, and 0 elsewhere.</summary>
    internal ReadOnlySpan<double> Zone => _zone.Span;

    public static long BytesFor(JointShape shape) => sizeof(double) * (shape.Samples + 3L) * shape.Rows;

    /// <summary>One sample's gap, by point.</summary>
    public Span<double> InitialGaps(int sample) => PaddedGaps(sample)[..Structure.Points];

    /// <summary>Gives the springs, if there are any, the slack of holes with no fastener.</summary>
    public void EmptyTheHoles()
    {
        for (int sample = 0; sample < Shape.Samples; sample++)
            Shape.SetSpringTerms(InitialGaps(sample), EmptyRest);
    }

    /// <summary>A condition of the same joint, whose samples are yet to be filled in.</summary>
    internal ContactCondition WithSamples(int samples) => new(this, samples);

    /// <summary>Makes a sample one of a joint that is softer than its model, and whose fasteners scatter.</summary>
    /// <param name="softness">Its compliance, in units of M. Every force is solved for as so many times itself.</param>
    /// <param name="strengths">By hole, the factor on its fastener's force, with the softness in it.</param>
    internal void SetStrengths(int sample, double softness, double[] strengths) =>
        (_strengths ??= new (double, double[])?[Shape.Samples + 1])[sample] = (softness, strengths);

    /// <inheritdoc cref="SetStrengths"/>
    [MethodImpl(Simd.Inline)]
    internal double SoftnessOf(int sample) => _strengths?[sample]?.Softness ?? 1;

    /// <summary>The contact forces of an extreme are made up, and only its gaps count.</summary>
    [MethodImpl(Simd.Inline)]
    internal bool HasTrueForcesIn(int sample) => _measured?.WithExtremes != this || sample < _measured.Shape.Samples;

    /// <summary>The factor on a fastener's force in one sample.</summary>
    [MethodImpl(Simd.Inline)]
    internal double StrengthOf(int sample, int hole) => _strengths?[sample]?.ByHole[hole] ?? 1;

    /// <summary>The force with which a fastener is solved for in one sample.</summary>
    [MethodImpl(Simd.Inline)]
    internal double ForceOf(int sample, int hole) => Shape.Holes[hole].Force * StrengthOf(sample, hole);

    internal Span<double> PaddedGaps(int sample) => _gaps.Span.Slice(sample * Structure.Length, Structure.Length);

    /// <summary>Forms the gaps that loads would leave if the parts could pass through each other.</summary>
    [MethodImpl(Simd.Hot)]
    internal void FormFreeGaps(int sample, PointLoads loads, Span<double> gaps)
    {
        Simd.Copy(gaps, PaddedGaps(sample), Structure.Length);
        Structure.SubtractRows(gaps, loads.Points, loads.Forces);
        if (!loads.Shifts.IsEmpty)
            loads.Shifts.AddTo(gaps, 0, Structure.Length);
    }

    /// <summary>The span of points that a fastener in this hole moves noticeably.</summary>
    internal (int From, int To) Reach(int hole) => _reach[hole];
}
