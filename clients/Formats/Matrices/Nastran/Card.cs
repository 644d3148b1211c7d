using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>A bulk data entry with its continuations joined: its name, then its data fields from 0.</summary>
internal sealed record Card(string Path, int Line, string Name, List<string> Fields)
{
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

    private InputException Error(int field, string expected) =>
        Error($"data field {field + 1} must be {expected}, but is "
            + $"{(this[field].Length == 0 ? "blank" : InputException.Quote(this[field]))}");
}
