using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.HarwellBoeing;

/// <summary>Harwell-Boeing and Rutherford-Boeing, as Ansys's HBMAT writes: four header lines, then the matrix by compressed columns.</summary>
internal sealed partial class HarwellBoeingFormat : IMatrixFormat
{
    public string Name => "Harwell-Boeing";

    // The title may be blank, and blank lines are not in the head.
    public bool Recognises(FileHead head) => head.Lines.Skip(1).Take(2).Any(line => Sizes().IsMatch(line));

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using var lines = new LineReader(path);
        string[] header = [.. Enumerable.Range(0, 4).Select(_ => lines.MoveNext() ? lines.Line.ToString() : throw lines.Error("the header is cut short"))];
        string[] formats = [.. Formats().Matches(header[3]).Select(format => format.Value)];
        if (Sizes().Match(header[2]) is not { Success: true } sizes || sizes.Groups[1].Value.ToUpperInvariant() is not ['R' or 'I', 'S' or 'U' or 'R', 'A'] || formats.Length < 3)
            throw lines.Error("expected a real, assembled matrix (type RSA, RUA or RRA) on line 3, and three Fortran formats on line 4");
        int rows = lines.Integer(sizes.Groups[2].ValueSpan), columns = lines.Integer(sizes.Groups[3].ValueSpan), terms = lines.Integer(sizes.Groups[4].ValueSpan);
        if (terms > Limits.SparseTerms || (long)columns + 2L * terms > lines.FileLength)
            throw lines.Error($"the header announces {columns:N0} columns and {terms:N0} terms, which is more than the file holds or than the limit of {Limits.SparseTerms:N0}");
        FortranFormat[] readers = [.. formats.Take(3).Select(format => new FortranFormat(format, lines))];
        if (header[1].Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _, _, _, not "0", ..])
            lines.MoveNext();

        List<double> starts = readers[0].Read(lines, columns + 1, "column pointers");
        if (starts[0] != 1 || starts[^1] != terms + 1 || starts.Zip(starts.Skip(1)).Any(pair => pair.Second < pair.First || !double.IsInteger(pair.Second)))
            throw lines.Error($"the column pointers must rise from 1 to {terms + 1}");
        List<double> indexes = readers[1].Read(lines, terms, "row numbers");
        if (indexes.Exists(row => row < 1 || row > rows || !double.IsInteger(row)))
            throw lines.Error($"the row numbers must be from 1 to {rows}");
        List<double> values = readers[2].Read(lines, terms, "values");

        var matrix = new FileMatrix(NameOf(header[0], path), rows, columns);
        for (int column = 0; column < columns; column++)
        {
            for (int at = (int)starts[column] - 1; at < starts[column + 1] - 1; at++)
                matrix.Terms.Add(new Term((int)indexes[at] - 1, column, values[at]));
        }

        return [sizes.Groups[1].Value[1] is 'S' or 's' ? matrix.MirroredUnlessWhole() : matrix];
    }

    /// <summary>The title's key, or the word that Ansys begins its title with.</summary>
    private static string NameOf(string title, string path) =>
        title.Contains("matrix from ANSYS", StringComparison.OrdinalIgnoreCase) ? title.TrimStart().Split(' ')[0].ToUpperInvariant()
        : title.TrimEnd().Length > 72 ? title[72..].Trim()
        : InputFile.StemOf(path);

    [GeneratedRegex(@"^\s*([RCPIrcpi][SUHZRsuhzr][AEae])\s+(\d+)\s+(\d+)\s+(\d+)")]
    private static partial Regex Sizes();

    [GeneratedRegex(@"\((?>[^()]+|\((?<open>)|\)(?<-open>))*(?(open)(?!))\)")]
    private static partial Regex Formats();
}
