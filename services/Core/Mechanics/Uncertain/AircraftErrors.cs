using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>
/// Makes an aircraft that may really be there from standard normal numbers: one for the stiffness, one for each hole,
/// and some for each field of the gaps. A joint that is c times as compliant has the gaps of one on which every force
/// is c times as high, so they change only vectors, and M serves all aircraft.
/// </summary>
internal sealed record AircraftErrors(ContactCondition Measured, Uncertainty Uncertainty, GapFields Fields)
{
    public static Range OfStiffness => ..1;

    public Range OfForces => 1..(1 + Measured.Shape.Holes.Length);

    public Range[] OfFields { get; } = RangesOf(Fields, first: 1 + Measured.Shape.Holes.Length);

    /// <summary>With fasteners in place, one more puts the contacts somewhere between their two extremes.</summary>
    public Range OfContacts => OfFields.LastOrDefault(OfForces).End..Normals;

    public int Normals => OfFields.LastOrDefault(OfForces).End.Value + (Measured.WithExtremes is null ? 0 : 1);

    /// <summary>By hole, the share of its force that a fastener has before any scatter.</summary>
    public Func<int, double> ForceShareOf { get; init; } = _ => 1;

    /// <summary>Puts the aircraft in one sample of a condition that was derived from the measured one.</summary>
    public void Put(int sample, double[] normals, ContactCondition drawn, int slot)
    {
        double softness = SoftnessIn(normals);
        Span<double> gaps = drawn.InitialGaps(slot);
        Measured.InitialGaps(sample).CopyTo(gaps);
        if (Measured.WithExtremes is { } extremes)
            MoveToward(extremes, sample, normals[^1], gaps);
        for (int row = 0; row < Measured.LoadTerms.Length; row++)
            gaps[row] += (softness - 1) * Measured.LoadTerms[row];
        foreach ((GapField field, Range own) in Fields.All.Zip(OfFields))
            Add(field, sample, normals.AsSpan(own), gaps);
        Measured.Shape.SetSpringTerms(gaps, ContactCondition.EmptyRest);

        double[] strengths = new double[Measured.Shape.Holes.Length];
        for (int hole = 0; hole < strengths.Length; hole++)
            strengths[hole] = StrengthOf(hole, softness, normals);
        drawn.SetStrengths(slot, softness, strengths);
        if (Measured.Shims is { } shims)
            (drawn.Shims ??= new Totals[drawn.Shape.Samples])[slot] = shims[sample];
    }

    /// <summary>Adds to the derivative of a figure by the normals of the stiffness and the forces.</summary>
    /// <param name="byGap">Its derivative by each row's initial gap.</param>
    /// <param name="byStrength">That by the factor on each fastener's force.</param>
    public void AddGradientOfForces(
        double[] normals, double[] byGap, IEnumerable<(int Hole, double Slope)> byStrength, double[] byNormal)
    {
        double softness = SoftnessIn(normals);
        byNormal[0] += Uncertainty.Stiffness * softness * Vectors.Dot(Measured.LoadTerms, byGap);
        foreach ((int hole, double slope) in byStrength.Where(fastener => !Measured.InPlace.Contains(fastener.Hole)))
        {
            byNormal[0] += Uncertainty.Stiffness * StrengthOf(hole, softness, normals) * slope;
            byNormal[1 + hole] += Uncertainty.Force * softness * ForceShareOf(hole) * slope;
        }
    }

    /// <summary>The same for the normals of the gaps. It is linear, so one call serves a sum of aircraft.</summary>
    public void AddGradientOfGaps(int sample, double[] byGap, double[] byNormal)
    {
        foreach ((GapField field, Range own) in Fields.All.Zip(OfFields))
        {
            double[] deviations = field.DeviationsIn(sample);
            foreach ((int place, int point) in field.Points.Index().Where(at => byGap[at.Item] != 0))
                field.Field.AddGradient(place, deviations[place] * byGap[point], byNormal.AsSpan(own));
        }
    }

    private static Range[] RangesOf(GapFields fields, int first) =>
        Array.ConvertAll(fields.All, field => first..(first += field.Field.Normals));

    [MethodImpl(Simd.Hot)]
    private static void Add(GapField field, int sample, ReadOnlySpan<double> normals, Span<double> gaps)
    {
        double[] deviations = field.DeviationsIn(sample);
        for (int place = 0; place < field.Points.Length; place++)
            gaps[field.Points[place]] += deviations[place] * field.Field.At(place, normals);
    }

    /// <summary>Either extreme is as likely, and so is any share of the way to it.</summary>
    private void MoveToward(ContactCondition extremes, int sample, double normal, Span<double> gaps)
    {
        double share = Math.Abs(MathNet.Numerics.SpecialFunctions.Erf(normal / Math.Sqrt(2)));
        ReadOnlySpan<double> extreme = extremes.InitialGaps((normal < 0 ? 1 : 2) * Measured.Shape.Samples + sample);
        for (int row = 0; row < gaps.Length; row++)
            gaps[row] += share * (extreme[row] - gaps[row]);
    }

    private double SoftnessIn(double[] normals) => Math.Exp(Uncertainty.Stiffness * normals[0]);

    /// <summary>
    /// What a fastener did that was in place for the measurement is in the gaps, and is not in doubt.
    /// </summary>
    private double StrengthOf(int hole, double softness, double[] normals) => Measured.InPlace.Contains(hole)
        ? ForceShareOf(hole)
        : softness * Math.Max(0, 1 + Uncertainty.Force * normals[1 + hole]) * ForceShareOf(hole);
}
