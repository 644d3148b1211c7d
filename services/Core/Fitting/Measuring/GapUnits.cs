using FixtureMesh.Fitting.Gaps;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>Compares the size of measured gaps with that which the joint is known to have.</summary>
internal sealed class GapUnits(FitLog log, bool isStated, double known)
{
    private const string HowToState = "state the unit: head the column as in Gap (inch) or Gap (mm), or give "
        + "--gap-unit to the tool, Gap unit on the page, or measured.gap_unit in a call";

    /// <summary>One aircraft's gaps may be so many times another's.</summary>
    private const double Unusual = 3, Unlikely = 8;

    /// <summary>Gaps that are so many times too small fit better as inches than as mm: it is √25.4.</summary>
    private const double NearerToInches = 5.04;

    /// <summary>In mm: the thickest usual shim, and a gap that would be no wider than that if it were inches.</summary>
    private const double WidestUsual = 5, MayBeInches = 0.2;

    private const int MostAircraftWarnedOf = 5;

    public static IReadOnlyList<(string Name, double Size)> All { get; } =
        [("mm", 1), ("inch", 25.4), ("cm", 10), ("m", 1000), ("mil", 0.0254), ("um", 0.001)];

    /// <inheritdoc cref="Measurer.AreFastened"/>
    public bool AreFastened { get; init; }

    /// <summary>Nine in ten of the open gaps are below this, so a few false points do not change it.</summary>
    public static double SizeOf(IEnumerable<double> gaps)
    {
        double[] open = [.. gaps.Where(gap => gap > 0)];
        Array.Sort(open);
        return open.Length > 0 ? open[(int)(0.9 * (open.Length - 1) + 0.5)] : 0;
    }

    /// <summary>
    /// The known size, if these gaps are too unlike it to stand for the joint when the next ones are judged. Else 0.
    /// </summary>
    public double KnownSizeToKeep(double[] gaps) =>
        SizeOf(gaps) / known is >= 0.5 and <= 2 ? 0 : double.Parse($"{known:G2}");

    /// <param name="gaps">By aircraft, then node.</param>
    public void Check(string[] aircraft, double[] gaps)
    {
        int nodes = gaps.Length / aircraft.Length;
        double[] sizes = [.. aircraft.Select((_, at) => SizeOf(new ArraySegment<double>(gaps, at * nodes, nodes)))];
        double typical = sizes.Order().ElementAt(sizes.Length / 2);
        RequireNoBetterUnit("its gaps", typical, NearerToInches, Unlikely);

        // Among many aircraft, one may well stand out further than they all do.
        foreach ((string name, double size) in aircraft.Zip(sizes))
            RequireNoBetterUnit($"the gaps of {name}", size, 1.5 * Unlikely, 1.5 * Unlikely);

        if (DoubtOf(typical, gaps) is string doubt)
            log.Warn(doubt);
        string[] odd = [.. aircraft.Where((_, at) => sizes[at] * 1.5 * Unlikely < typical)];
        if (odd.Length > 0)
        {
            log.Warn($"the gaps of {odd.Length:N0} aircraft are far smaller than the others; check their unit, and "
                + $"that they were measured: {string.Join(", ", odd.Take(MostAircraftWarnedOf))}");
        }
    }

    private void RequireNoBetterUnit(string whose, double size, double smaller, double larger)
    {
        // Fasteners leave a small share of the gap. In inches, that is still no more than 1/25.4 of it.
        const double InchesAtLeast = 22;
        bool isTooSmall = size * (AreFastened ? InchesAtLeast : smaller) < known;
        bool isTooLarge = size > larger * known && size > WidestUsual;
        if (isStated || size == 0 || known == 0 || !(isTooSmall || isTooLarge))
            return;

        // No one unit is suggested. The user would take it, and a wrong one could pass.
        IEnumerable<string> readings = All.Where(unit => isTooSmall ? unit.Size > 1 : unit.Size < 1)
            .Select(unit => $"{size * unit.Size:G4} mm if they are in {unit.Name}");
        throw log.Error($"{whose} name no unit, and are about {size:G3}, where the joint's known gaps are about "
            + $"{known:G3} mm. They would be {string.Join(", ", readings)}. Find out how they were measured, and "
            + HowToState);
    }

    private string? DoubtOf(double size, double[] gaps)
    {
        double widest = gaps.Max();
        if (widest <= 0)
        {
            return gaps.Min() < 0
                ? "no gap is above zero, so the parts interfere everywhere; check the sign of the values"
                : "every gap is exactly 0; check that the points were measured";
        }

        if (!isStated && widest < MayBeInches && (known == 0 || (size < known / 2 && !AreFastened)))
        {
            return $"its gaps name no unit, and reach only {widest:G3} in the zone if they are in mm; in inches they "
                + $"would reach {25.4 * widest:G3} mm; {HowToState}";
        }

        if (size * Unusual < known && !AreFastened)
        {
            return $"its gaps are about {size:G3} mm, where the joint's known gaps are about {known:G3} mm; check "
                + "their unit, and name any fasteners that were in place";
        }

        return size > MissingValues.WidestGap ? $"its gaps are about {size:G3} mm; check their unit" : null;
    }
}
