namespace FixtureMesh.Formats.Text;

internal static class Spelling
{
    /// <summary>Lower-case letters and digits only, so that "Node ID" and "node_id" are one name.</summary>
    public static string Fold(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The known name that a word is most likely a slip for, or null.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string folded = Fold(word[..Math.Min(word.Length, 64)]);
        return known
            .Select(name => (Name: name, Distance: folded.Length > 3 && Fold(name).Contains(folded, StringComparison.Ordinal) ? 1 : Distance(folded, Fold(name))))
            .Where(match => match.Distance <= Math.Max(1, (match.Name.Length + 1) / 3))
            .OrderBy(match => match.Distance).Select(match => match.Name).FirstOrDefault();
    }

    /// <summary>The edits between two words, counting a swap of neighbours as one.</summary>
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
