using System.Text.RegularExpressions;
using FixtureMesh.Arithmetic;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.HarwellBoeing;

/// <summary>Where the fields of a line are, under a format such as (16I5), (1X,4I6) or (2(1P,E20.12)).</summary>
internal sealed partial class FortranFormat
{
    private const int MostFields = 1000;

    private readonly List<(int Start, int Width)> _fields = [];
    private readonly List<bool> _isWhole = [];
    private readonly int _scale;

    public FortranFormat(string format, LineReader lines)
    {
        string flat = format.Replace(" ", "").ToUpperInvariant();
        while (flat.Length < 20 * MostFields && Group().Match(flat) is { Success: true } group)
            flat = flat.Remove(group.Index, group.Length)
                .Insert(group.Index, string.Join(',', Enumerable.Repeat(group.Groups[2].Value, Count(group.Groups[1]))));
        int column = 0;
        foreach (string item in flat.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (Item().Match(item) is not { Success: true } match)
                throw lines.Error($"the format {InputException.Quote(format)} is not understood");
            _scale = match.Groups["scale"].Success ? int.Parse(match.Groups["scale"].Value) : _scale;
            column += match.Groups["skip"].Success ? Count(match.Groups["count"]) : 0;
            for (int i = 0; match.Groups["width"].Success && i < Count(match.Groups["count"]); i++, column += _fields[^1].Width)
                _fields.Add((column, Count(match.Groups["width"])));
            _isWhole.AddRange(Enumerable.Repeat(item.Contains('I'), _fields.Count - _isWhole.Count));
        }

        if (_fields.Count is 0 or > MostFields)
            throw lines.Error($"the format {InputException.Quote(format)} is not understood");
    }

    /// <summary>The fields of whole numbers, or those of the others.</summary>
    public (int Start, int Width)[] FieldsOf(bool areWhole) => [.. _fields.Where((_, at) => _isWhole[at] == areWhole)];

    /// <summary>Reads so many values. Some writers miscount their own widths, so fields that stand apart are taken as they stand.</summary>
    public List<double> Read(LineReader lines, int count, string what)
    {
        List<double> values = [];
        Span<Range> words = stackalloc Range[_fields.Count];
        while (values.Count < count)
        {
            if (!lines.MoveToContent())
                throw lines.Error($"the file ends after {values.Count:N0} of its {count:N0} {what}");
            int expected = Math.Min(_fields.Count, count - values.Count);
            bool standApart = lines.Split(words) == expected;
            for (int i = 0; i < expected; i++)
            {
                int start = Math.Min(_fields[i].Start, lines.Line.Length);
                ReadOnlySpan<char> field = standApart
                    ? lines.Line[words[i]]
                    : lines.Line.Slice(start, Math.Min(_fields[i].Width, lines.Line.Length - start)).Trim();

                // A scale factor applies only to a number with no exponent of its own.
                values.Add(_scale == 0 || field.LastIndexOfAny("EeDd+-") > 0 ? lines.Real(field) : lines.Real(
                    field) / Portable.Pow(10, _scale));
            }
        }

        return values;
    }

    private static int Count(Group digits) => digits.Length > 0 ? int.Parse(digits.Value) : 1;

    [GeneratedRegex(@"([0-9]{0,3})\(([^()]*)\)")]
    private static partial Regex Group();

    [GeneratedRegex(
        @"^((?<scale>-?[0-9])P)?((?<count>[0-9]{0,3})((?<skip>X)|(ES|[IEDFG])(?<width>[0-9]{1,3})(\.\d+)?(E\d)?))?$")]
    private static partial Regex Item();
}
