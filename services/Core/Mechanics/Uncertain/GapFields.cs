using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>One error of the gaps between one pair of parts.</summary>
/// <param name="DeviationsIn">For a measured sample, the standard deviation at each of the points, in mm.</param>
internal sealed record GapField(int[] Points, RandomField Field, Func<int, double[]> DeviationsIn)
{
    public bool IsOfTheFit { get; init; }
}

/// <summary>The independent errors of a joint's gaps: for each pair of parts, the stated one and its fit's.</summary>
internal sealed class GapFields(ContactCondition measured, Uncertainty uncertainty)
{
    public GapField[] All { get; } = [.. Stated(measured.Shape, uncertainty), .. Fitted(measured, uncertainty)];

    /// <summary>All that the fields depend on.</summary>
    public static Uncertainty KeyOf(Uncertainty uncertainty) => uncertainty with { Force = 0, Stiffness = 0 };

    private static IEnumerable<GapField> Stated(JointShape shape, Uncertainty uncertainty)
    {
        if (uncertainty.Gap == 0)
            yield break;
        foreach ((int upper, int lower) in shape.Points.Select(point => (point.Upper, point.Lower)).Distinct().Order())
        {
            int[] points = shape.PointsBetween(upper, lower);
            double[] deviations = Array.ConvertAll(points, _ => uncertainty.Gap);
            yield return new GapField(points, FieldAt(points, shape, uncertainty.CorrelationLength), _ => deviations);
        }
    }

    private static IEnumerable<GapField> Fitted(ContactCondition measured, Uncertainty uncertainty) =>
        from fit in uncertainty.HasFitError ? measured.FitErrors! : []
        let points = measured.Shape.PointsBetween(fit.Upper, fit.Lower)
        let field = FieldAt(points, measured.Shape, fit.CorrelationLength)
        select new GapField(points, field, sample => fit.Deviations[sample]) { IsOfTheFit = true };

    private static RandomField FieldAt(int[] points, JointShape shape, double correlationLength) =>
        new(Array.ConvertAll(points, point => shape.Points[point].Place), correlationLength);
}
