using FixtureMesh.Formats.Decks.Nastran;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>
/// The EXTRN card that Nastran punches beside a superelement's OP4 file: pairs of a grid and its components.
/// </summary>
internal static class ExternalPoints
{
    /// <param name="rows">The matrix's. A THRU range may have gaps, and only the count shows whether it does.</param>
    public static Freedom[] Read(string path, int rows)
    {
        Card[] cards = [.. BulkData.Read(path, "EXTRN")];
        Span[] spans = [.. cards.SelectMany(SpansOf)];
        if (spans.Sum(span => (span.Last - (long)span.First + 1) * span.Components.Length) <= rows)
            return [.. spans.SelectMany(span =>
                FreedomsOf(span, Enumerable.Range(span.First, span.Last - span.First + 1)))];
        int[] grids = [.. new GridDeck(path).Ids.Order()];
        IEnumerable<int> Present(Span span) =>
            span.First == span.Last ? [span.First] : grids.Where(id => id >= span.First && id <= span.Last);
        return grids.Length > 0 || spans.All(span => span.First == span.Last)
            ? [.. spans.SelectMany(span => FreedomsOf(span, Present(span))).Take(rows + 1)]
            : throw cards[0].Error(
                $"its THRU ranges name more than the matrix's {rows:N0} rows, and no GRID cards show their gaps");
    }

    private static IEnumerable<Freedom> FreedomsOf(Span span, IEnumerable<int> grids) =>
        grids.SelectMany(grid => span.Components.Select(component => new Freedom(grid, component)));

    private static List<Span> SpansOf(Card card)
    {
        List<Span> spans = [];
        for (int field = 0; field < card.Fields.Count; field += 2)
        {
            if (card[field].Equals("THRU", StringComparison.OrdinalIgnoreCase))
            {
                int last = card.Integer(field + 1);
                if (spans is not [.., Span begun] || last < begun.First || begun.First < 1)
                    throw card.Error("THRU must follow a lower grid and its components");
                spans[^1] = begun with { Last = last };
            }
            else if (card[field].Length > 0)
            {
                int[] components =
                    [.. $"{Math.Abs((long)card.Integer(field + 1, 0))}".Order().Select(digit => digit - '0')];
                spans.Add(new Span(card.Integer(field), card.Integer(field), components));
            }
        }

        return spans;
    }

    private sealed record Span(int First, int Last, int[] Components);
}
