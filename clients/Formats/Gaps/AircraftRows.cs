using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>A table's aircraft.</summary>
/// <param name="Names">Those of the first group's gap columns, then of the second group's, and so on.</param>
/// <param name="GroupOfRow">Null unless the table is in long format.</param>
internal sealed record TableGroups(string[] Names, bool AreNamed, List<int>? GroupOfRow = null);

/// <summary>Finds which aircraft each row of a table is of, from columns such as "Serial".</summary>
internal sealed class AircraftRows(Table table, GapColumns columns, Action<string> warn)
{
    private readonly Candidate[] _candidates = [.. columns.Aircraft.Select(column => new Candidate(column))];

    public void Add(TableRow row)
    {
        foreach (Candidate candidate in _candidates)
            candidate.Add(row[candidate.Column.Index]);
    }

    /// <summary>A table is in long format if a column names several aircraft, each with the whole joint.</summary>
    /// <param name="placeOf">A row's place, or that of its node.</param>
    /// <param name="repeatsPlaces">False for a table by node that lists each node once.</param>
    public TableGroups Sort(int rows, Func<int, Vector3D> placeOf, bool repeatsPlaces)
    {
        Candidate[] varied =
        [
            .. _candidates.Where(candidate => candidate.OnlyName is null && candidate.Names.Count > 1)
                .Where(candidate => candidate.Names.Count < rows)
                .Where(candidate => repeatsPlaces || candidate.IsSerial)
                .Where(candidate => !NamesRegions(candidate, placeOf)),
        ];
        if (varied.Length == 0)
            return OneGroup();

        Candidate chosen = varied.FirstOrDefault(candidate => candidate.Column.IsNamed)
            ?? varied.MaxBy(candidate => candidate.Names.Count)!;
        table.Use(chosen.Column, "aircraft");
        if (chosen.Names.ContainsKey(""))
            throw table.HeaderError($"column {chosen.Column.Label} names the aircraft, but is empty in some rows");
        IEnumerable<string> NamesOf(string aircraft) => columns.Samples.Length == 1
            ? [aircraft]
            : columns.Samples.Select(column => $"{aircraft} {column.Title}");
        return new TableGroups([.. chosen.Names.Keys.SelectMany(NamesOf)], AreNamed: true, chosen.OfRow);
    }

    private static bool NamesAnAircraft(Column gaps) => AircraftNames.IsSerial(gaps.Title)
        || (Headings.Of(gaps) == Meaning.Unknown && gaps.Title.Any(char.IsAsciiDigit));

    private TableGroups OneGroup()
    {
        bool areNamed = columns.Samples.All(NamesAnAircraft);
        Candidate? serial =
            _candidates.FirstOrDefault(candidate => candidate.IsSerial && candidate.OnlyName is not null);
        if (serial is null || columns.Samples is not [Column only] || AircraftNames.IsSerial(only.Title))
            return new TableGroups([.. columns.Samples.Select(column => column.Title)], areNamed);
        table.Use(serial.Column, "aircraft");
        return new TableGroups([serial.OnlyName!], AreNamed: true);
    }

    /// <summary>A "Part" is an aircraft to a CMM, but parts whose points lie side by side are one aircraft's.</summary>
    private bool NamesRegions(Candidate parts, Func<int, Vector3D> placeOf)
    {
        const int MostRegions = 1000;
        if (parts.Column.IsNamed || parts.Names.Count > MostRegions || !Headings.MayNameRegions(parts.Column))
            return false;
        Region[] regions =
            [.. parts.OfRow.Index().GroupBy(row => row.Item, row => placeOf(row.Index)).Select(Region.Around)];
        if (regions.Any(region => regions.Count(other => other.Holds(region.Middle, 0.01 * region.Size)) > 1))
            return false;
        warn($"column {parts.Column.Label} is taken to name regions of one aircraft, since their points lie "
            + "side by side");
        return true;
    }

    private sealed record Region(Vector3D Low, Vector3D High)
    {
        public Vector3D Middle => (Low + High) * 0.5;

        public double Size => (High - Low).Length;

        public static Region Around(IEnumerable<Vector3D> places) => new(
            new(places.Min(at => at.X), places.Min(at => at.Y), places.Min(at => at.Z)),
            new(places.Max(at => at.X), places.Max(at => at.Y), places.Max(at => at.Z)));

        public bool Holds(Vector3D place, double margin) =>
            Enumerable.Range(0, 3).All(axis => place[axis] >= Low[axis] - margin && place[axis] <= High[axis] + margin);
    }

    private sealed record Candidate(Column Column)
    {
        public OrderedDictionary<string, bool> Names { get; } = [];

        public List<int> OfRow { get; } = [];

        /// <summary>A "Part No" or a "Unit" may be the same on every aircraft, and a "Serial" is not.</summary>
        public bool IsSerial => Column.IsNamed || AircraftNames.IsSerial(Column.Title);

        /// <summary>The name that every row has, or that only the first has.</summary>
        public string? OnlyName => Names.Keys.Where(name => name.Length > 0).ToArray() is [string only] ? only : null;

        public void Add(string name)
        {
            Names.TryAdd(name, true, out int index);
            OfRow.Add(index);
        }
    }
}
