using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>
/// A DMI matrix: a header card, then a card for each column. In a column, a whole number says which row the values
/// after it start at, and THRU repeats the last value down to a row.
/// </summary>
internal static class DmiCards
{
    private const int Diagonal = 3, Symmetric = 6, Identity = 8;

    /// <summary>Null for a complex matrix.</summary>
    public static FileMatrix? ToMatrix(string name, IReadOnlyList<Card> cards)
    {
        Card header = cards.Where(card => card.Integer(1) == 0).ToArray() is [Card only]
            ? only
            : throw cards[0].Error($"matrix {name} must have one header card");
        if (header.Integer(3, 1) > 2)
            return null;
        int form = header.Integer(2), rows = header.Integer(6);
        int columns = form is Diagonal or Identity ? rows : header.Integer(7);
        if (rows < 1 || columns < 1 || Math.Max(rows, columns) > Limits.Freedoms)
            throw header.Error($"a matrix may have from 1 to {Limits.Freedoms:N0} rows and columns");

        var matrix = new FileMatrix(name, rows, columns);
        if (form == Identity)
            matrix.Terms.AddRange(Enumerable.Range(0, rows).Select(row => new Term(row, row, 1)));
        foreach (Card card in cards.Where(card => card != header))
        {
            int column = card.Integer(1);
            foreach ((int row, double value) in ValuesOf(card))
            {
                if (row < 1 || row > rows || column < 1 || column > columns)
                    throw card.Error($"({row}, {column}) lies outside a {rows} × {columns} matrix");
                if (matrix.Terms.Count == Limits.SparseTerms)
                    throw card.Error($"a matrix may list up to {Limits.SparseTerms:N0} terms");
                matrix.Terms.Add(new Term(row - 1, form == Diagonal ? row - 1 : column - 1, value));
            }
        }

        return form == Symmetric ? matrix.MirroredUnlessWhole() : matrix;
    }

    private static IEnumerable<(int Row, double Value)> ValuesOf(Card card)
    {
        int[] filled =
            [.. Enumerable.Range(3, Math.Max(0, card.Fields.Count - 3)).Where(field => card[field].Length > 0)];
        (int row, double value) = (card.Integer(2), 0);
        for (int at = 0; at < filled.Length; at++)
        {
            if (card[filled[at]].Equals("THRU", StringComparison.OrdinalIgnoreCase))
            {
                for (int last = card.Integer(++at < filled.Length ? filled[at] : card.Fields.Count); row <= last; row++)
                    yield return (row, value);
            }
            else if (Numbers.TryInteger(card[filled[at]], out int start))
            {
                row = start >= row && at + 1 < filled.Length
                    ? start
                    : throw card.Error($"{start} is no row that values follow; a value needs a decimal point");
            }
            else
            {
                yield return (row++, value = card.Real(filled[at]));
            }
        }
    }
}
