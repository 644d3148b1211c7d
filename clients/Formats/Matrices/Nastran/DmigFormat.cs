namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>Nastran's direct matrix input: a header card, then a card for each column. A matrix has the freedoms that occur in it.</summary>
internal sealed class DmigFormat : IMatrixFormat
{
    private const int Square = 1, Symmetric = 6, Numbered = 9;

    public string Name => "Nastran DMIG";

    public bool Recognises(FileHead head) => BulkData.Recognises(head);

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        // Bulk data is in no set order, so a column may come before its header.
        OrderedDictionary<string, Draft> drafts = [];
        List<Card> unlabelled = [];
        foreach (Card card in BulkData.Read(path, "DMIG", "DMI"))
        {
            if (card.Name == "DMI")
            {
                unlabelled.Add(card);
                continue;
            }

            string name = card[0].ToUpperInvariant();
            if (!drafts.TryGetValue(name, out Draft? draft))
                drafts[name] = draft = new Draft(card);

            // What stands after ENDDATA counts only for a matrix that has no terms before it.
            if (card.IsAfterEnd && draft.HasTermsBeforeEnd)
                continue;
            if (card.Integer(1) != 0)
                draft.AddColumn(card);
            else
                draft.Header = draft.Header is null ? card : throw card.Error($"matrix {name} has a header already, at line {draft.Header.Line}");
        }

        IEnumerable<FileMatrix?> plain = unlabelled.GroupBy(card => card[0].ToUpperInvariant())
            .Select(cards => DmiCards.ToMatrix(cards.Key, [.. cards]));
        return [.. drafts.Select(pair => pair.Value.ToMatrix(pair.Key)).Concat(plain).OfType<FileMatrix>()];
    }

    private sealed class Draft(Card first)
    {
        private readonly LabelledTerms _terms = new();
        private Card? _withImaginaryPart;

        public Card? Header { get; set; }

        public bool HasTermsBeforeEnd { get; private set; }

        public void AddColumn(Card card)
        {
            HasTermsBeforeEnd |= !card.IsAfterEnd;
            var column = new Freedom(card.Integer(1), card.Integer(2, 0));
            if (card[3].Length > 0)
                throw card.Error("the field after the column's component must be blank");
            for (int at = 4; at < card.Fields.Count; at += 4)
            {
                if (card[at].Length + card[at + 1].Length + card[at + 2].Length + card[at + 3].Length == 0)
                    continue;
                if (_terms.IsFull)
                    throw card.Error($"a matrix may list up to {V1.Limits.SparseTerms:N0} terms");
                _terms.Add(new Freedom(card.Integer(at), card.Integer(at + 1, 0)), column, card.Real(at + 2));
                _withImaginaryPart ??= card.Real(at + 3, 0) != 0 ? card : null;
            }
        }

        /// <summary>Null for a complex matrix.</summary>
        public FileMatrix? ToMatrix(string name)
        {
            Card header = Header ?? throw first.Error($"matrix {name} has no header card");
            if (header.Integer(3, 1) > 2)
                return null;
            if (_withImaginaryPart is not null)
                throw _withImaginaryPart.Error("a real matrix has a value where an imaginary part belongs; each term takes four fields, the last one blank");

            // NCOL means something for form 9 only; writers leave any number in it for the others.
            return header.Integer(2) switch
            {
                Symmetric => _terms.ToSquare(name).MirroredUnlessWhole(),
                Square => _terms.ToSquare(name),
                2 or Numbered => _terms.ToRectangle(name, header.Integer(2) == Numbered ? header.Integer(7, 0) : null),
                int form => throw header.Error($"the form is {form}, and must be 1, 2, 6 or 9"),
            };
        }
    }
}
