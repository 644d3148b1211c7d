using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>
/// Nastran's shorthand for a card that is like the one before: = copies a field, == all the rest, *x adds x to a field,
/// and a line =n does n more times what the line before it did.
/// </summary>
internal sealed class Replication(LineReader lines)
{
    private const int MostCards = 2_000_000;

    private List<string>? _pattern;
    private int _made;

    /// <summary>The cards that a line with = for its name stands for.</summary>
    public IEnumerable<Card> Expand(string first, List<string> fields, Card before)
    {
        string count = first[1..].Trim('(', ')', ' ');
        bool repeats = count.Length > 0 && count != "=";
        int times = repeats ? lines.Integer(count) : 1;
        if (!repeats || fields.Exists(field => field.Length > 0))
            _pattern = count == "=" ? ["=="] : fields;
        if (_pattern is null || times < 1)
            throw lines.Error("this replication repeats nothing: the line before it has no = or * field");
        if (times > MostCards - _made)
            throw lines.Error($"replication may make up to {MostCards:N0} cards");
        _made += times;
        List<string> pattern = _pattern;
        return Enumerable.Range(0, times).Select(_ => before = Apply(pattern, before));
    }

    /// <summary>A card that has its own name may use the shorthand in its fields too.</summary>
    public Card Fill(Card card, Card? before)
    {
        _pattern = card.Fields.Exists(IsShorthand) ? [.. card.Fields] : null;
        if (_pattern is null)
            return card;
        return before?.Name == card.Name
            ? Apply(_pattern, before)
            : throw lines.Error("replication needs a card of the same name just before it");
    }

    /// <summary>The shorthand looks at the line before, which on a card of several lines is not its first.</summary>
    public void Continue(Card? card, List<string> fields)
    {
        if (card is not null && (_pattern is not null || fields.Exists(IsShorthand)))
            throw lines.Error("replication is read only on cards of one line; write this card out");
    }

    private static bool IsShorthand(string field) => field is ['=', ..] or ['*', _, ..];

    private Card Apply(List<string> pattern, Card before)
    {
        const int FieldsPerLine = 8;
        if (before.Fields.Count > FieldsPerLine)
            throw lines.Error("replication is read only after cards of one line; write this card out");
        int rest = pattern.IndexOf("==") is int at and >= 0 ? at : int.MaxValue;
        List<string> fields = [];
        for (int i = 0; i < FieldsPerLine; i++)
        {
            string given = i >= rest ? "=" : pattern.ElementAtOrDefault(i) ?? "";
            fields.Add(given switch
            {
                "=" => before[i],
                ['*', ..] => Add(before[i], given[1..].Trim('(', ')')),
                _ => given,
            });
        }

        return before with { Line = lines.Number, Fields = fields };
    }

    private string Add(string value, string step)
    {
        value = value.Length > 0 ? value : "0";
        return Numbers.TryInteger(value, out int whole) && Numbers.TryInteger(step, out int wholeStep)
            ? $"{(long)whole + wholeStep}"
            : $"{lines.Real(value) + lines.Real(step):E16}";
    }
}
