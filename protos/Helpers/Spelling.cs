using System.Text.RegularExpressions;

namespace FixtureMesh.V1;

public static partial class Spelling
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

    /// <summary>A clause that offers the likeliest of the known names, or nothing if none is near.</summary>
    public static string Suggestion(string word, IReadOnlyCollection<string> known)
    {
        string bare = Bare(word);
        bool isNumber = bare.Length > 0 && bare.All(char.IsAsciiDigit);
        string? meant = known.FirstOrDefault(name => Bare(name) == bare)
            ?? known.FirstOrDefault(name => isNumber && string.Concat(Bare(name).Where(char.IsAsciiDigit)) == bare)
            ?? Nearest(word, known);
        return meant is null ? "" : $" (did you mean '{meant}'?)";
    }

    /// <summary>Without what is easily mistyped in a number: its leading zeros, and the letter O for one.</summary>
    private static string Bare(string name) => LeadingZeros().Replace(Fold(name).Replace('o', '0'), "");

    [GeneratedRegex(@"(?<!\d)0+(?=\d)")]
    private static partial Regex LeadingZeros();

    /// <summary>The edits between two words, counting a swap of neighbours as one.</summary>
    public static int Distance(string a, string b)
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
