using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>
/// The strain of a patch. It watches the most strained face at each of the patch's holes, and freezes the forces
/// outside the patch, as the patch itself does. So it only guides a search, and the whole joint confirms each move.
/// </summary>
/// <param name="fields">The whole joint's solution of <paramref name="layout"/>, by the patch's sample.</param>
/// <param name="wholePoints">By the patch's point, the whole joint's.</param>
internal sealed class PatchGauges(Insides insides, Layout layout, ContactField[] fields, int[] holes, int[] wholePoints)
    : StrainGauges
{
    /// <summary>
    /// A face that has less than this share of its limit is not watched, and nor are more than so many.
    /// </summary>
    private const double LeastUse = 0.4;
    private const int MostFaces = 32;

    private Gauge[]? _gauges;

    internal override Totals Read(ForceState state, Criterion criterion)
    {
        StrainLimit? limit = criterion.Limits.Strain;
        Totals totals = With(default, strain: 0, part: "", limit);
        foreach (Gauge gauge in _gauges ??= limit is null ? [] : Place(limit))
        {
            (FaceStrain own, FaceStrain rest) = (Insides.Sum(gauge.ByPoint, state.Closing), gauge.Frozen[state.Sample]);
            var strain = new FaceStrain(own.XX + rest.XX, own.YY + rest.YY, own.XY + rest.XY);
            totals = With(totals, strain.Largest, gauge.Part, limit);
        }

        return totals;
    }

    private Gauge[] Place(StrainLimit limit)
    {
        ForceState[] outside = Array.ConvertAll(fields, field => ForceState.Of(insides.Shape, layout, field));
        foreach (ForceState state in outside)
            Array.ForEach(wholePoints, point => state.Closing[point] = 0);
        Dictionary<int, int> own = wholePoints.Index().ToDictionary(point => point.Item, point => point.Index);

        Gauge On(PartFace face)
        {
            StrainedPart part = insides.Parts[face.Part];
            FaceStrain[] rows = part.Inside.RowsOf(face.Face), byPoint = new FaceStrain[wholePoints.Length];
            foreach ((int point, int node, double side) in insides.TouchesOf(part))
            {
                if (own.TryGetValue(point, out int index))
                    byPoint[index] = new FaceStrain(side * rows[node].XX, side * rows[node].YY, side * rows[node].XY);
            }

            FaceStrain[] frozen = Array.ConvertAll(outside, state => Insides.Sum(rows, insides.ForcesOn(part, state)));
            return new Gauge(part.Name, byPoint, frozen);
        }

        var watched = insides.WorstFaces(layout, fields, holes, limit).TakeWhile(face => face.Use >= LeastUse);
        return [.. watched.Take(MostFaces).Select(worst => On(worst.Face))];
    }

    /// <param name="ByPoint">Its strain under a unit closing force at each of the patch's points.</param>
    /// <param name="Frozen">By sample, its strain under all the other forces.</param>
    private sealed record Gauge(string Part, FaceStrain[] ByPoint, FaceStrain[] Frozen);
}
