using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <summary>What a title gives a unit to.</summary>
internal enum UnitScope
{
    Nothing,
    Lengths,
    Gaps,
    Coordinates,
    Forces,
}

/// <summary>
/// Finds the units in the titles and comments above a table. The words before a unit are its subject, and say whether
/// it is the table's, as in "All dimensions in inches", or something else's, as in "Probe diameter (mm)".
/// </summary>
internal sealed partial class TitleUnits(string[] titles)
{
    private const int LongestTitle = 1000;

    private static readonly string[] Fillers = Words("all are is the of in en x decimal deg degree degrees rad s sec");
    private static readonly string[] UnitWords = Words("unit units uom unité unités единицы");
    private static readonly string[] SizeWords = Words("dimension dimensions length lengths linear value values maße");
    private static readonly string[] GapWords = Words("gap gaps clearance deviation deviations reading readings spalt");
    private static readonly string[] PlaceWords = Words("coordinate coordinates position positions location locations");
    private static readonly string[] ForceWords = Words("force forces load loads");

    private static readonly string[] TableWords = Words(
        "survey scan data table report measured measure measurement measurements distance distances scale exported");

    private static readonly string[] OtherSubjects = Words("probe stylus tolerance tol limit spec max min nominal "
        + "accuracy resolution uncertainty roughness size diameter diameters dia radius thickness depth pitch spacing "
        + "drawing station stock converted to operator inspector customer temperature");

    private readonly Mention[] _mentions =
        [.. titles.Where(title => title.Length <= LongestTitle).SelectMany(MentionsIn)];

    /// <summary>A title that gives the table a unit which is not understood, such as "Units: mm x 100".</summary>
    public string? Unread => titles.Where(title => title.Length <= LongestTitle).FirstOrDefault(IsUnread);

    /// <summary>The lengths that the titles name at all, for whatever purpose.</summary>
    public IEnumerable<Unit> Named => _mentions.Select(mention => mention.Unit).Where(unit => unit.IsLength).Distinct();

    /// <summary>The narrower scope counts first, and then "Units: …" before a mere "in inches".</summary>
    public Unit[] GivenTo(UnitScope scope)
    {
        Mention[] found = Array.FindAll(_mentions, mention => mention.Scope == scope);
        if (found.Length == 0)
            return scope is UnitScope.Gaps or UnitScope.Coordinates ? GivenTo(UnitScope.Lengths) : [];
        bool isDeclared = found.Any(mention => mention.IsDeclared);
        return [.. found.Where(mention => mention.IsDeclared == isDeclared).Select(mention => mention.Unit).Distinct()];
    }

    private static string[] Words(string list) => list.Split(' ');

    private static bool IsUnitWord(string word) =>
        UnitWords.Contains(word) || word.Contains("einheit", StringComparison.Ordinal);

    private static IEnumerable<Mention> MentionsIn(string title)
    {
        IEnumerable<Mention> In(string text) => UnitName().Matches(text).Select(Read).OfType<Mention>();
        if (UnitScales.Find(title) is not (string rest, > 0 and double scale))
            return In(title);
        return In(rest.Trim()).ToArray() is [{ Scope: not UnitScope.Nothing } only]
            ? [only with { Unit = only.Unit.Times(scale) }]
            : In(title);
    }

    private static bool IsUnread(string title)
    {
        bool givesAUnit = MentionsIn(title).Any(mention => mention.Scope != UnitScope.Nothing);
        bool isOfUnits =
            Headings.WordsOf(title) is [string first, ..] && (IsUnitWord(first) || GapWords.Contains(first));
        if (UnitScales.Find(title) is (_, double scale))
            return double.IsNaN(scale) ? givesAUnit || isOfUnits : !givesAUnit && isOfUnits;
        return isOfUnits && !givesAUnit && title.Split([':', '=', ','], 2) is [string subject, string named]
            && Headings.WordsOf(subject).All(word => IsUnitWord(word) || GapWords.Contains(word))
            && UnitScales.LooksLikeAUnit(named.Trim());
    }

    private static Mention? Read(Match match)
    {
        (string before, string name) = (match.Result("$`"), match.Groups["name"].Value);
        Match factor = Factor().Match(before);
        bool isSystem = match.Groups["system"].Success;
        if (UnitText.Parse(isSystem ? "inch" : $"{factor.Groups["number"]} {name}") is not Unit unit)
            return null;

        before = before[..^factor.Groups["number"].Length].TrimEnd();
        (string clause, string[] subject) = SubjectOf(before);
        bool isDeclared = subject.Any(IsUnitWord);
        if (isSystem && !isDeclared)
            return null;
        if (before is [.., >= '0' and <= '9'] || subject.Intersect(OtherSubjects).Any())
            return new Mention(unit, UnitScope.Nothing, false);

        UnitScope scope = unit.IsLength ? ScopeOfLength(name, subject) : ScopeOfForce(subject);
        bool endsTitle = match.Result("$'").Trim(' ', ')', ']', '.').Length == 0 && !clause.Contains(':');
        bool isUnmistakable = (match.Groups["plain"].Success || before is [.., '(' or '[']) && !IsInitials(name);
        bool isOfWholeTitle = scope == UnitScope.Nothing && unit.IsLength && endsTitle && isUnmistakable;
        return new Mention(unit, isOfWholeTitle ? UnitScope.Lengths : scope, isDeclared);
    }

    /// <summary>The last clause that says something: in "Units: lbf, deg, in" that is the first.</summary>
    private static (string Clause, string[] Words) SubjectOf(string before)
    {
        string[] Telling(string clause) =>
            [.. Headings.WordsOf(clause).Except(Fillers).Where(word => UnitText.Parse(word) is null)];
        string clause = ClauseEnd().Split(before).LastOrDefault(clause => Telling(clause).Length > 0, "");
        return (clause, Telling(clause));
    }

    private static bool IsInitials(string name) => name is "M" or "MM" or "CM" or "UM" or "FT" or "MIL";

    private static UnitScope ScopeOfForce(string[] subject) =>
        subject.Any(IsUnitWord) || subject.Intersect(ForceWords).Any() ? UnitScope.Forces : UnitScope.Nothing;

    private static UnitScope ScopeOfLength(string name, string[] subject)
    {
        bool Has(string[] words) => subject.Intersect(words).Any();
        bool isOfSizes = subject.Any(IsUnitWord) || Has(SizeWords);

        // "Business unit: CM" and "Survey (MIL)" give no unit.
        bool hasOtherWords = subject.Except([.. SizeWords, .. GapWords, .. PlaceWords, .. TableWords])
            .Any(word => !IsUnitWord(word));
        if (IsInitials(name) && name != "MM" && (hasOtherWords || !isOfSizes))
            return UnitScope.Nothing;
        return (Has(GapWords), Has(PlaceWords)) switch
        {
            (true, false) => UnitScope.Gaps,
            (false, true) => UnitScope.Coordinates,
            (true, true) => UnitScope.Lengths,
            _ => isOfSizes || Has(TableWords) ? UnitScope.Lengths : UnitScope.Nothing,
        };
    }

    /// <summary>
    /// A name that is also a word or a letter counts only where its clause ends, or another unit follows.
    /// </summary>
    [GeneratedRegex(
        $@"(?<![\p{{L}}'’])((?<name>thousandths) of an inch|(?<plain>(?<name>{UnitText.PlainNames}))"
            + @"|(?<system>imperial|english|ips|us customary)|(?<name>lbf|kn|dan|kgf|newtons?|met(er|re)s|feet)"
            + @"|(?<name>in|m|cm|ft|mil|n|lbs?|"")(?=\.?\s*($|[,;/)\]])|\s+(lbf?|k?n|kg|s|sec|deg)\b)"
            + @"|(?<=[:=]\s*)(?<name>in|m|cm|ft|mil|n)(?=\.?\s+(\(|\p{L}+:)))(?!\p{L})",
        RegexOptions.IgnoreCase)]
    private static partial Regex UnitName();

    /// <summary>The 0.001 of "Units: 0.001 in" and "Readings x 0.001 inch".</summary>
    [GeneratedRegex(@"(\b(x|in)|×|units?\s*[:=,])\s*(?<number>(1/10{1,6}|0?[.,]0{0,5}1)\s*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Factor();

    [GeneratedRegex($@"[,;]|\b({UnitText.PlainNames})\b", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex ClauseEnd();

    private sealed record Mention(Unit Unit, UnitScope Scope, bool IsDeclared);
}
