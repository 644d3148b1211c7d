using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices.Nastran;

/// <summary>
/// Tells the executive and case control from the bulk data. A file may have neither, and OptiStruct's has no CEND, so
/// the control begins with the first line that only it can hold. It ends with the first that only bulk data can.
/// </summary>
internal sealed partial class ControlSection
{
    /// <summary>The name of the cards that it makes. Their fields are a command, such as SPC, and its number.</summary>
    public const string CardName = "case control";

    private bool _hasBegun, _hasEnded;

    public bool IsInExecutive { get; private set; }

    /// <summary>Must see every line, in order.</summary>
    public bool Holds(LineReader lines)
    {
        if (_hasEnded)
            return false;
        ReadOnlySpan<char> line = lines.Line;
        _hasEnded = Bulk().IsMatch(line) || (!_hasBegun && Entry().IsMatch(line));
        _hasBegun |= Control().IsMatch(line);
        IsInExecutive = !_hasEnded && (Solution().IsMatch(line) || (IsInExecutive && !End().IsMatch(line)));
        return _hasBegun && !_hasEnded;
    }

    /// <summary>Null for a line that says nothing of the supports. A SUBCOM only adds up other subcases.</summary>
    public Card? CardOf(LineReader lines)
    {
        if (End().IsMatch(lines.Line))
            return new Card(lines.Path, lines.Number, CardName, ["CEND"]);
        if (IsInExecutive || Command().Match(lines.Line.ToString()) is not { Success: true } command)
            return null;
        string name = command.Groups["name"].Value.ToUpperInvariant();
        return new Card(lines.Path, lines.Number, CardName, [name, command.Groups["id"].Value]);
    }

    [GeneratedRegex(@"^\s*BEGIN\b|^(GRID|DMIG?)\*?[\s,]+\w+[\s,]", RegexOptions.IgnoreCase)]
    private static partial Regex Bulk();

    /// <summary>A name and two numbers, as no command but SOL, SET and DIAG has them.</summary>
    [GeneratedRegex(@"^(?!SOL|SET|DIAG|ID\b)[A-Z]\w*\*?[\s,]+\d+[\s,]+[-\d.]", RegexOptions.IgnoreCase)]
    private static partial Regex Entry();

    [GeneratedRegex(@"^\s*((SOL|CEND|SUBCASE)\b|[A-Z]\w*\s*(\(.*\))?\s*=)", RegexOptions.IgnoreCase)]
    private static partial Regex Control();

    [GeneratedRegex(@"^\s*SOL\b", RegexOptions.IgnoreCase)]
    private static partial Regex Solution();

    [GeneratedRegex(@"^\s*CEND\b", RegexOptions.IgnoreCase)]
    private static partial Regex End();

    [GeneratedRegex(
        @"^\s*((?<name>SUBC)(?!O)\w*|(?<name>SPC|MPC|SYM)\b\s*(\([^)]*\))?)\s*=?\s*(?<id>\d+)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Command();
}
