using FixtureMesh.Domain;
using FixtureMesh.Wire;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Wording;

/// <summary>Shims, for people.</summary>
public static class ShimText
{
    /// <summary>Empty for measures that were taken with no check force.</summary>
    /// <param name="heldOut">The measures of any aircraft that the search did not see.</param>
    public static string Of(in Measures measures, int samples, V1.Measures? heldOut)
    {
        if (heldOut is not { HasShimShare: true })
            return Of(measures, samples);
        string others = heldOut.ShimShare > 0
            ? $"{Words.RoughPercent(heldOut.ShimRate)} need some, up to {Thickness(heldOut.MaxShim)} thick"
            : "none needs any";
        return $"{Words.OnTheSearched}, {Of(measures, samples)}. Of the held-out aircraft, {others}";
    }

    private static string Of(in Measures measures, int samples)
    {
        if (!measures.Has(Measure.ShimShare))
            return "";
        string check = $"under a check force of {measures[Measure.CheckForce]:G6} N "
            + $"(a pull-up of {measures[Measure.PullUp]:G3} N/mm)";
        if (measures[Measure.ShimShare] == 0)
            return $"none is needed: {check}, no gap is over the tolerance";
        string aircraft = samples > 1
            ? $"; {Words.RoughPercent(measures[Measure.ShimRate])} of the aircraft need some, each its own"
            : "";
        return $"needed {check}, and up to {Thickness(measures[Measure.MaxShim])} thick{aircraft}";
    }

    /// <summary>Empty if there is no advice.</summary>
    /// <param name="isShown">Whether the reader has been shown the layout that it is for.</param>
    public static string Advice(V1.ShimAdvice? advice, Criterion criterion, bool isShown)
    {
        if (advice is null)
            return "";
        string layout = isShown ? "this layout" : $"the layout {string.Join(",", advice.Layout)}";
        if (advice.Measures is null)
        {
            return $"shims would not make {layout} meet the target, under any check force that was tried. A "
                + "search for shims may find another layout that does";
        }

        Measures measures = advice.Measures.ToMeasures();
        return $"with shims, {layout} meets the target as measured. Under a check force of "
            + $"{measures[Measure.CheckForce]:G6} N, {Words.RoughPercent(measures[Measure.ShimShare], 3)} of the "
            + $"{Words.Pairs} need one, up to {Thickness(measures[Measure.MaxShim])} thick"
            + $"{MeasureText.Loads(measures, criterion)}. A search for shims may need fewer";
    }

    /// <summary>From the thinnest to the thickest, as in "0.21 to 0.48 mm".</summary>
    public static string Thicknesses(V1.ShimPiece piece)
    {
        (string least, string most) = (Thickness(piece.Thicknesses.Min()), Thickness(piece.Thicknesses.Max()));
        return least == most ? most : $"{least[..^3]} to {most}";
    }

    /// <summary>As in "3 pieces, 1,200 mm² in all, up to 0.48 mm thick".</summary>
    public static string Total(V1.AircraftShims own) => own.Pieces.Count == 0
        ? "none"
        : $"{Words.Count(own.Pieces.Count, "piece")}, {own.Pieces.Sum(piece => piece.Area):N0} mm² in all, "
            + $"up to {Thickness(own.Pieces.Max(piece => piece.Thicknesses.Max()))} thick";

    public static string KindOf(V1.ShimPiece piece) => piece.Liquid ? "liquid" : "solid";

    /// <summary>What a target says of shims.</summary>
    internal static string Clause(Criterion criterion) => criterion.Shimming switch
    {
        null => "",
        { IsLeftToSearch: true } => ", with as few shims as can be",
        { CheckForce: var force } => $", with shims where a check force of {force:G6} N leaves a wider gap",
    };

    internal static IEnumerable<string> Warnings(Subject subject) =>
        subject.Measures[Measure.ShimShare] > 0 || subject.Findings?.HoldOut?.Measures?.ShimShare > 0
            ? ["the verdict holds only with the shims in place, and each is made for its own aircraft"]
            : [];

    /// <summary>The warning for a list of layouts, whose gaps are those that are left after shimming.</summary>
    public static IEnumerable<string> OfAList(IEnumerable<V1.Measures> layouts) =>
        layouts.Count(layout => layout.ShimShare > 0) is > 0 and var shimmed
            ? [$"the verdict of {Words.Count(shimmed, "layout")} holds only with the shims in place"]
            : [];

    /// <summary>The warning for a joint that has shims as they were made.</summary>
    public static IEnumerable<string> OfMade(V1.GapsUsed? gaps) =>
        gaps?.MadeShimPoints > 0 ? ["the verdict holds only with the shims in place, as they were given"] : [];

    private static string Thickness(double thickness) => $"{thickness:F2} mm";
}
