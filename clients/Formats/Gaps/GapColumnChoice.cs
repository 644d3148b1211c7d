using System.Text.RegularExpressions;
using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>
/// Finds the columns that hold gaps. No list of words can tell every limit or flag from a measurement, so wherever two
/// columns could be the gap and are not plainly two aircraft, the user is asked.
/// </summary>
internal sealed partial class GapColumnChoice(Table table, ColumnSamples seen, Action<string> warn)
{
    private const string HowToSettle =
        "name the columns that hold gaps: with --gap-column, under Read as on the page, or under \"samples\" in the "
        + "joint file";

    /// <summary>The likeliest first.</summary>
    private static readonly (Meaning Meaning, string Reason)[] Kinds =
    [
        (Meaning.Gap, "its heading calls it a gap"),
        (Meaning.Actual, "its heading calls it a measured value"),
        (Meaning.Deviation, "its heading calls it a deviation"),
        (Meaning.Unknown, "it holds numbers, and its heading names nothing else"),
    ];

    public (Column[] Samples, string Reason) Make()
    {
        if (table.Columns.Where(column => column is { IsNamed: true, Key: "gap" }).ToArray() is [_, ..] named)
            return (named, "the user named it");
        (Column[] likeliest, string reason) = Kinds
            .Select(kind => (Columns: seen.NumericWith(kind.Meaning), kind.Reason))
            .FirstOrDefault(kind => kind.Columns.Length > 0);
        (Column[] samples, reason) = likeliest is null
            ? (LastResort(), "no other column could hold gaps")
            : (RequireNoRival(RequireAircraft(likeliest)), reason);
        if (Array.Find(samples, sample => Headings.SaysLimit(sample.Title)) is Column limit)
            throw table.HeaderError($"{limit.Label} looks like a limit, and no measurement; {HowToSettle}");
        foreach (Column column in table.Columns.Except(samples).Where(column => !seen[column].IsEmpty))
        {
            if (WhyLeftOut(column, samples) is string why)
                warn($"column {column.Label} is left out: {why}");
        }

        return (samples, reason);
    }

    private static string List(IEnumerable<Column> columns) =>
        string.Join(" and ", columns.Take(4).Select(column => column.Label));

    private static bool IsNumbered(Column column) =>
        column.Title.Any(char.IsAsciiDigit) && column.Key is not ['c', '2', ..] and not ['3', 'd', ..];

    /// <summary>
    /// Whether the headings differ as the names of aircraft do: by a number, a letter or a registration.
    /// </summary>
    private static bool ArePlainlyAircraft(Column[] columns)
    {
        (string[] shared, string[][] own) = AircraftNames.Distinguish([.. columns.Select(column => column.Title)]);
        bool AreDistinct(Func<string[], IEnumerable<string>> keyOf) =>
            own.Select(parts => string.Join(' ', keyOf(parts))).Where(key => key.Length > 0).Distinct().Count()
            == columns.Length;
        bool areComponents = own.All(parts => parts is ["x" or "y" or "z" or "i" or "j" or "k"]);
        bool areCodes = own.All(parts => parts.All(part => part.Length == 1 || char.IsAsciiDigit(part[0])));
        bool areNames = (shared is [.., string last] && !char.IsAsciiDigit(last[0]) && AircraftNames.IsSerial(last))
            || columns.All(column => Registration().IsMatch(column.Title));
        return AreDistinct(parts => parts.Where(part => char.IsAsciiDigit(part[0])))
            || (AreDistinct(parts => parts) && !areComponents && (areCodes || areNames));
    }

    private bool AreAlike(Column column, Column other) => seen[column].HasTheNumbersOf(seen[other]);

    /// <summary>
    /// Whether columns such as "Gap LH" and "Gap RH" all look like measurements of one size, and none is the gap by
    /// name. A verdict on all of them holds for whichever was meant.
    /// </summary>
    private bool AreOfOneKind(Column[] columns)
    {
        double[] sizes = Array.ConvertAll(columns, column => GapUnits.SizeOf(seen[column].DistinctValues));
        bool IsQualified(Column column) => !Headings.SaysOnlyGap(column.Title)
            || Headings.IsQualified(column.Title) || AircraftNames.IsSerial(column.Title);
        bool VariesFreely(Column column) => seen[column].DistinctValues.Count > 3;
        return sizes.Max() <= 3 * sizes.Min()
            && columns.All(column => IsQualified(column) && VariesFreely(column) && !Headings.SaysLimit(column.Title));
    }

    private Column[] RequireAircraft(Column[] columns)
    {
        if (columns.Length == 1 || ArePlainlyAircraft(columns))
            return columns;
        if (AreOfOneKind(columns) && !AreAlike(columns[0], columns[1]))
        {
            warn($"{List(columns)} are each read as the gaps of an aircraft; if they are not, {HowToSettle}");
            return columns;
        }

        bool areCopies = columns.All(column => AreAlike(column, columns[0]) && column.Unit == columns[0].Unit);
        return areCopies
            ? [columns[0]]
            : throw table.HeaderError($"{List(columns)} could each be the gap; {HowToSettle}");
    }

    private Column[] RequireNoRival(Column[] samples)
    {
        Meaning meaning = seen.MeaningOf(samples[0]);
        if (meaning == Meaning.Unknown)
            return samples;
        Column[] rivals = [.. table.Columns.Except(samples).Where(column => IsRival(column, samples))];
        if (rivals.Length > 0)
            throw table.HeaderError($"{List(samples)} may hold gaps, and so may {List(rivals)}; {HowToSettle}");
        if (samples is [Column only] && !Headings.SaysOnlyGap(only.Title) && !seen[only].Varies)
            throw table.HeaderError($"{only.Label} looks like a limit or a flag, and no measurement; {HowToSettle}");

        Column? offset = seen.With(Meaning.Nominal).FirstOrDefault(column => seen[column].HasNonZero);
        if (meaning == Meaning.Deviation && offset is not null)
        {
            throw table.HeaderError($"{List(samples)} is a deviation from {offset.Label}, and no column holds the gap "
                + $"itself; export that, or {HowToSettle}");
        }

        return samples;
    }

    /// <summary>A column that is called just "Gap", and varies, has only a measured value for a rival.</summary>
    private bool IsRival(Column column, Column[] samples)
    {
        if (!seen[column].IsNumeric || samples.Any(sample => AreAlike(sample, column)))
            return false;
        bool isPlain = samples.All(sample => Headings.SaysOnlyGap(sample.Title));
        bool isBeyondDoubt = isPlain && samples.All(sample => seen[sample].Varies);
        bool couldBeGaps = seen[column].IsOfAGapsSize || !samples.All(sample => seen[sample].IsOfAGapsSize);
        bool isOfGaps = column.Key.Contains("gap", StringComparison.Ordinal) && samples.Length == 1;

        // A measured gap varies as much as its deviation does.
        bool outgrows = couldBeGaps && seen[column].Spread > 3 * samples.Max(sample => seen[sample].Spread);
        return seen.MeaningOf(column) switch
        {
            Meaning.Unknown when IsNumbered(column) => true,
            Meaning.Actual => couldBeGaps,
            Meaning.Deviation when outgrows && column.Unit == samples[0].Unit => true,
            Meaning.Deviation or Meaning.Unknown => couldBeGaps && !isBeyondDoubt && (!isPlain || seen[column].Varies),
            Meaning.Statistic => isOfGaps && (!isPlain || seen[column].Sum > 1.1 * seen[samples[0]].Sum),
            _ => false,
        };
    }

    /// <summary>Null for a column that plainly holds something else.</summary>
    private string? WhyLeftOut(Column column, Column[] samples)
    {
        bool mayBeAircraft = seen.MeaningOf(samples[0]) == Meaning.Unknown && seen[column].IsNumeric;
        return seen.MeaningOf(column) switch
        {
            _ when column.IsNamed => null,
            _ when column.Title.Length == 0 && column.Index > 0 => "it has no heading",
            Meaning.Gap or Meaning.Actual when seen[column] is { HasNumbers: true, IsNumeric: false } =>
                "most of its cells are no numbers",
            Meaning.Unknown => seen[column].IsNumeric ? $"the gaps are in {List(samples)}" : "it has no numbers",
            Meaning.Statistic or Meaning.Nominal or Meaning.Tolerance or Meaning.Flushness or Meaning.Remark
                when mayBeAircraft => $"its heading names something else; to read it as gaps, {HowToSettle}",
            _ => null,
        };
    }

    /// <summary>A table that gives only "Max gap" means that, and so does one with only "dz" or "Offset".</summary>
    private Column[] LastResort()
    {
        Column[] statistics = seen.NumericWith(Meaning.Statistic);
        if (statistics is [Column only] && only.Key.Contains("gap", StringComparison.Ordinal))
            return statistics;
        bool IsLastResort(Column column) => Headings.IsLastResort(column) || column.Key == table.LastResort;
        Column[] found = [.. table.Columns.Where(column => IsLastResort(column) && seen[column].IsNumeric)];
        bool areOfOneKind = found.DistinctBy(seen.MeaningOf).Count() == 1;
        if (!areOfOneKind || statistics.Length > 0 || seen.With(Meaning.Component).Length > 1
            || seen.With(Meaning.Nominal).Length > 0)
            throw table.HeaderError($"no column is known to hold gaps{Candidates()}; {HowToSettle}");
        found = RequireAircraft(found);
        warn($"the gaps are read from {List(found)}, since no other column could hold them");
        return found;
    }

    private string Candidates()
    {
        bool MayBe(Column column) => seen[column].IsNumeric && seen.MeaningOf(column) < Meaning.Coordinate;
        return table.Columns.Any(MayBe) ? $", although {List(table.Columns.Where(MayBe))} hold numbers" : "";
    }

    /// <summary>Such as D-AIBL.</summary>
    [GeneratedRegex(@"\b[A-Z]{1,2}-[A-Z]{3,4}\b")]
    private static partial Regex Registration();
}
