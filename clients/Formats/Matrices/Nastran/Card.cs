using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>A bulk data entry with its continuations joined: its name, then its data fields from 0.</summary>
internal sealed record Card(string Path, int Line, string Name, List<string> Fields)
{
    private const int MostInRange = 100_000;

    /// <summary>The superelement whose BEGIN SUPER it stands under, or 0.</summary>
    public int Partition { get; init; }

    public bool IsAfterEnd { get; init; }

    public string this[int field] => field < Fields.Count ? Fields[field] : "";

    public int Integer(int field, int? blank = null)
    {
        if (this[field].Length == 0 && blank is int fallback)
            return fallback;
        return Numbers.TryInteger(this[field], out int value) ? value : throw Error(field, "a whole number");
    }

    public double Real(int field, double? blank = null)
    {
        if (this[field].Length == 0 && blank is double fallback)
            return fallback;
        return Numbers.TryReal(this[field], out double value) ? value : throw Error(field, "a finite number");
    }

    /// <summary>The ids from a field on, up to the first real number. They may be written as 1 THRU 5.</summary>
    public IEnumerable<int> Ids(int first) =>
        Ranges(first).SelectMany(range => Enumerable.Range(range.First, CountOf(range)));

    /// <summary>The same, with each range as its two ends.</summary>
    public IEnumerable<(int First, int Last)> Ranges(int first)
    {
        int[] filled = [.. Enumerable.Range(first, Math.Max(Fields.Count - first, 0)).Where(at => this[at].Length > 0)];
        for (int next = 0; next < filled.Length && !this[filled[next]].Contains('.'); next++)
        {
            int low = Integer(filled[next]);
            bool isRange = next + 2 < filled.Length
                && this[filled[next + 1]].Equals("THRU", StringComparison.OrdinalIgnoreCase);
            yield return (low, isRange ? Integer(filled[next += 2]) : low);
        }
    }

    /// <summary>Whether another card says the same, however it writes its numbers.</summary>
    public bool HasValuesOf(Card other)
    {
        static string Normal(string field) =>
            Numbers.TryReal(field.Length > 0 ? field : "0", out double value) ? $"{value + 0:R}" : field;
        int fields = Math.Max(Fields.Count, other.Fields.Count);
        return Name == other.Name
            && Enumerable.Range(0, fields).All(field => Normal(this[field]) == Normal(other[field]));
    }

    public InputException Error(string cause) => new(Path, $"the {Name} card at line {Line}", cause);

    private int CountOf((int First, int Last) range) => (long)range.Last - range.First is >= 0 and < MostInRange
        ? range.Last - range.First + 1
        : throw Error($"a range must rise, and may hold up to {MostInRange:N0} ids");

    private InputException Error(int field, string expected) =>
        Error($"data field {field + 1} must be {expected}, but is "
            + $"{(this[field].Length == 0 ? "blank" : InputException.Quote(this[field]))}");
}
