using System.Text;

namespace FixtureMesh.V1;

/// <summary>Look-ups that a measurement's messages leave to their reader.</summary>
public static class MeasurementLookups
{
    private const int MostAircraftNamed = 8, MostWarningLetters = 500;

    /// <summary>The values with which a row of points gives its place.</summary>
    public static int PlaceValues(this MeasuredPoints points) => points.Placing == Placing.Coordinates ? 3 : 1;

    public static int RowLength(this MeasuredPoints points) =>
        points.PlaceValues() + points.GapColumns + (points.Groups > 1 ? 1 : 0);

    public static int AircraftCount(this MeasuredPoints points) => points.GapColumns * points.Groups;

    /// <summary>The index among the joint's samples of each of its aircraft.</summary>
    public static IEnumerable<int> SamplesOf(this Measurement record) => record.SampleOrder.Count > 0
        ? record.SampleOrder
        : Enumerable.Range(record.FirstSample, (record.Points ?? new()).AircraftCount());

    /// <summary>The records of one interface whose fit knows its own error.</summary>
    public static IEnumerable<Measurement> FitsWithAnError(this Joint joint, int pair) =>
        joint.Measurements.Where(record => record.InterfaceIndex == pair && record.Fit?.ErrorArrayId.Length > 0);

    /// <summary>A run's first event holds this, and the verifier compares it with the model's.</summary>
    public static GapsUsed GapsUsed(this Joint joint) => new()
    {
        Samples = joint.Samples.Count,
        Aircraft = { joint.Samples.Where((_, at) => at < MostAircraftNamed - 1 || at == joint.Samples.Count - 1) },
        Measurements = { joint.Measurements },
        MeasuredWith = { joint.MeasuredWith },
        MadeShimPoints = joint.MadeShims.Sum(shim => shim.Nodes.Count),
    };

    /// <summary>Whether the one sample is named after a column or a file, and not after an aircraft.</summary>
    public static bool IsUnnamed(this GapsUsed gaps) =>
        gaps is { Samples: 1, Aircraft.Count: 1, Measurements.Count: > 0 }
        && gaps.Measurements.All(record => record.Points?.NamesAircraft != true);

    /// <summary>The names of the files.</summary>
    public static IEnumerable<string> Sources(this IEnumerable<Measurement> measurements) =>
        measurements.Select(record => record.Points?.Source ?? "").Where(name => name.Length > 0).Distinct();

    /// <summary>Each warning, after the name of the file that it is about.</summary>
    public static IEnumerable<string> Warnings(this IEnumerable<Measurement> measurements) => measurements
        .SelectMany(measurement => measurement.Warnings.Select(measurement.About))
        .Distinct();

    /// <summary>The same joint and gaps, with no word of where those came from.</summary>
    public static Joint WithoutRecords(this Joint joint)
    {
        Joint bare = joint.Clone();
        bare.Measurements.Clear();
        bare.Scans.Clear();

        // These change no gap, and releases 1.0 and 1.1 did not read them.
        foreach (Hole hole in bare.Holes)
            (hole.Pilot, hole.PartNumber, hole.Diameter) = (false, "", 0);
        return bare;
    }

    /// <summary>What all the aircraft of a joint share.</summary>
    public static Joint WithoutGaps(this Joint joint)
    {
        Joint bare = joint.WithoutRecords();
        bare.Samples.Clear();
        bare.GapArrayIds.Clear();
        bare.MeasuredWith.Clear();
        bare.MadeShims.Clear();
        return bare;
    }

    /// <summary>
    /// Is the same for models that bend alike, whatever their gaps, their zones, their limits and their errors.
    /// </summary>
    public static string StructureId(this Joint joint)
    {
        Joint bare = joint.WithoutGaps();
        (bare.Uncertainty, bare.InspectionZone) = (null, null);
        bare.ClearConfidence();
        bare.ToleranceZone.Clear();
        foreach (Part part in bare.Parts)
            (part.Inside, part.NoInside, part.MaxStrain) = (null, "", 0);
        return Hashes.Of(Google.Protobuf.MessageExtensions.ToByteArray(bare));
    }

    /// <summary>Up to so many warnings, each on one line. If there are more, the last says how many.</summary>
    public static IEnumerable<string> Bounded(this IEnumerable<string> warnings, int most)
    {
        string[] all = [.. warnings.Select(OneLine).Distinct()];
        return all.Length <= most
            ? all
            : [.. all[..(most - 1)], $"{all.Length - most + 1:N0} more warnings are not shown; mend those above first"];
    }

    private static string About(this Measurement measurement, string warning) =>
        measurement.Points?.Source is { Length: > 0 } source ? $"{source}: {warning}" : warning;

    private static string OneLine(string warning) => string.Concat(
        warning.EnumerateRunes().Take(MostWarningLetters).Select(letter => Rune.IsControl(letter) ? " " : $"{letter}"));
}
