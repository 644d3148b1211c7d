using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Matrices.Dense;

/// <summary>Sees that no cell of a matrix, such as 9.500, may be a thousand times what it is read as.</summary>
internal sealed class DigitGrouping
{
    private readonly Dictionary<char, string> _doubtfulByMark = [];
    private char? _decimalMark;

    public void See(ReadOnlySpan<char> line, char delimiter)
    {
        // Between commas, a point can only be a decimal mark.
        if (delimiter == ',')
            return;
        foreach (Range range in line.Split(delimiter))
        {
            string cell = line[range].Trim(" \"").ToString();
            if (TypedNumber.IsAmbiguous(cell))
                _doubtfulByMark.TryAdd(cell[^4], cell);
            else
                _decimalMark ??= TypedNumber.MarkShownBy(cell);
        }
    }

    public void RequireNone(string path, char delimiter)
    {
        char decimalMark = _decimalMark ?? (delimiter == ';' ? ',' : '.');
        if (_doubtfulByMark.GetValueOrDefault(decimalMark == '.' ? ',' : '.') is string cell)
        {
            throw new InputException(path, null, $"the '{cell[^4]}' in '{cell}' could be a decimal mark or group "
                + "thousands; export the matrix with no grouping of digits, and with more than three decimals");
        }
    }
}
