using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>What a column of a measuring program's export holds.</summary>
internal enum Meaning
{
    Unknown,
    Gap,
    Actual,
    Deviation,
    Statistic,
    Nominal,
    Tolerance,
    Flushness,
    Component,
    Coordinate,
    Normal,
    Colour,
    Label,
    Aircraft,
    Unit,
    Remark,
}

/// <summary>The one place that decides what a heading means.</summary>
internal static partial class Headings
{
    /// <summary>Words before or after an axis. A hole belongs at its nominal place, so those come first.</summary>
    private static readonly string[] PlaceWords =
    [
        "coord", "coordinate", "coordinates", "location", "position", "loc", "pos", "featurepos", "dim", "center",
        "centre", "point", "axis", "value", "nominal", "nom", "theo", "actual", "act", "measured", "meas", "ref",
        "koordinate", "reference", "points",
    ];

    /// <summary>Geomagic heads its columns as in "Reference Pos. X". Nominal places come first here too.</summary>
    private static readonly string[] LongPlaceWords =
    [
        .. from whose in new[] { "reference", "ref", "nominal", "measured", "actual" }
           from place in new[] { "pos", "position", "point" }
           select whose + place,
    ];

    /// <summary>Headings that mean something only as a whole: "Part" names the aircraft, and "Part 3" is one.</summary>
    private static readonly Dictionary<string, Meaning> ByName = Index(
        (Meaning.Label, "id no nr num number index idx row item point pt pointid pointno pointnumber pointname "
            + "pointindex name label tag hole holeid holeno fenode unnamed0 feature featurename location position pos "
            + "station punkt"),
        (Meaning.Aircraft, "aircraft aircraftid aircraftno airplane serial serialno serialnumber serialnr sn msn part "
            + "partno partnb partnumber partid ac acno tail tailno shipset ship linenumber lineno sample sampleid "
            + "sampleno assembly unitno seriennummer"),
        (Meaning.Unit, "unit units uom einheit unité"),
        (Meaning.Normal, "nx ny nz normalx normaly normalz xnormal ynormal znormal normali normalj normalk vi vj vk "
            + "ni nj nk"),
        (Meaning.Colour, "red green blue rf gf bf rgb rgba alpha color colour intensity grey gray reflectance"),
        (Meaning.Component, "dx dy dz devx devy devz xdev ydev zdev deltax deltay deltaz deviationx deviationy "
            + "deviationz xdeviation ydeviation zdeviation vx vy vz"),
        (Meaning.Flushness, "step stepheight offset"),
        (Meaning.Tolerance, "upper lower high low hi lo ul ll outtol oot uppertol lowertol uptol lotol hitol bonus"),
        (Meaning.Remark, "type kind status pass ok planid run trial repeat diameter dia radius size depth"));

    /// <summary>Words that settle a heading wherever they stand in it. The earlier group wins.</summary>
    private static readonly (Meaning Meaning, string[] Words)[] ByWord =
    [
        (Meaning.Tolerance, Words("tol tolerance toleranz usl lsl utl ltl otg utg grenzwert limit spec allowed")),
        (Meaning.Nominal, Words("nominal nom target theo theoretical soll sollwert design")),
        (Meaning.Flushness, Words("flush flushness mismatch bündigkeit versatz affleurement")),
        (Meaning.Remark, Words("quality confidence uncertainty error shim")),
        (Meaning.Statistic, Words("mean avg average median std stdev stddev sd sigma variance min max minimum maximum "
            + "range cp cpk pp ppk count sum total rms mittelwert moyenne")),
        (Meaning.Deviation, Words("dev deviation abweichung écart delta")),
        (Meaning.Gap, Words("gap gaps spalt spaltmaß jeu зазор clearance feeler opening")),
        (Meaning.Deviation, Words("distance distances dist mag magnitude")),
        (Meaning.Actual, Words("actual act measured meas measurement reading value result istwert messwert")),
    ];

    /// <summary>
    /// These settle a heading before all others, unless they only qualify it, as in "Gap at room temp".
    /// </summary>
    private static readonly string[] RemarkWords = Words("date time timestamp temp temperature humidity operator "
        + "inspector angle weight thickness curvature force comment note remark probe");

    private static readonly string[] AircraftWords = Words("aircraft airplane serial msn tail shipset");

    private static readonly string[] IdWords = Words("id no nr num number name index s n sn");

    private static readonly string[] DirectionWords =
        Words("vector vec normal dir direction approach nominal nom theo actual act measured meas");

    /// <summary>Headings of other things, which name the gaps in a table that has nothing likelier.</summary>
    private static readonly string[] LastResorts = Words(
        "upper lower high low hi lo offset step dz devz zdev deltaz deviationz zdeviation sample shim error depth "
            + "size");

    /// <summary>What may stand beside a statistic's word in the label of a summary row.</summary>
    private static readonly string[] SummaryWords =
        ["of", "points", "holes", "nodes", "gap", "value", "dev", "deviation", "standard", "grand", "overall", "abs"];

    public static ColumnName X { get; } = Axis("x");

    public static ColumnName Y { get; } = Axis("y");

    public static ColumnName Z { get; } = Axis("z");

    public static ColumnName Node { get; } =
        new("node", "nodeid", "nodenumber", "nodeno", "nodelabel", "grid", "gridid");

    public static ColumnName NodeId { get; } =
        new("id", ["node", "knotennummer", "knoten", .. Node.Aliases, "nid", "label"]);

    public static ColumnName HoleId { get; } = new(
        "id", "hole", "holeid", "holenumber", "holeno", "holename", "holetag", "name", "tag", "pointname", "pointid",
        "featurename", "label", "feature", "point", "ref", "fastenerid", "bohrung", "item", "no", "nr", "number",
        "pointno", "fastener");

    /// <summary>The hole of a feeler gauge's reading.</summary>
    public static ColumnName Hole { get; } =
        new("hole", "holeid", "holenumber", "holeno", "holename", "holetag", "fastenerid", "fastener", "bohrung");

    public static ColumnName Force { get; } = new(
        "force", "fastenerforce", "clampforce", "clampingforce", "clampload", "clampingload", "clampupforce", "preload",
        "preloadforce", "fastenerpreload", "pretension");

    public static ColumnName Thrust { get; } = new(
        "thrust", "drillthrust", "drillingthrust", "thrustforce", "drillforce", "drillingforce", "feedforce");

    public static Meaning Of(Column column) =>
        column.IsNamed && column.Key == "gap" ? Meaning.Gap : Of(column.Title, column.Key);

    /// <summary>The meanings of a table's headings. "SD 1" is an aircraft, but a statistic beside "Mean 1".</summary>
    public static Dictionary<Column, Meaning> Of(IReadOnlyList<Column> columns)
    {
        bool numbersStatistics = columns.Any(column =>
            Of(column) == Meaning.Statistic && column.Key is [>= 'a' and <= 'z', .., >= '0' and <= '9']);
        Dictionary<Column, Meaning> meanings = columns.ToDictionary(
            column => column,
            column => numbersStatistics && !column.IsNamed ? ByItsWords(column.Title, column.Key) : Of(column));
        VectorHeadings.Mark(meanings);
        return meanings;
    }

    /// <summary>
    /// Whether every word of a heading names a measured gap or an aircraft. "Allowable Gap" says more.
    /// </summary>
    public static bool SaysOnlyGap(string title) => WordsOf(Qualifier().Replace(title, "")).All(word =>
        word.Length == 1 || word is "signed" or "absolute" or "initial" or "width" or "size"
        || AircraftNames.IsSerial(word) || Of(word, word) is Meaning.Gap or Meaning.Actual or Meaning.Deviation);

    /// <summary>Whether it has a remark, as "Gap (left)" and "Gap at room temp" do.</summary>
    public static bool IsQualified(string title) => Qualifier().IsMatch(title);

    /// <summary>Whether it names what the gap may be, or at least is, and not what it is.</summary>
    public static bool SaysLimit(string title) => !Serial().IsMatch(title) && WordsOf(title).Any(word =>
        word is "allowable" or "permitted" or "permissible" or "acceptable" or "required" or "min" or "minimum");

    /// <summary>Whether it names the gap that is left after fastening.</summary>
    public static bool SaysFastened(string title) =>
        WordsOf(title).Any(word => word is "fastened" or "clamped" or "clecoed" or "bolted" or "residual")
        && !WordsOf(title).Any(word => word is "not" or "un" or "non" or "before");

    public static bool IsLength(string title) =>
        Of(new Column(0, title, null)) is >= Meaning.Gap and <= Meaning.Coordinate;

    public static bool IsForce(string title) =>
        new[] { Force, Thrust }.Any(force => force.In([new Column(0, title, null)]).Length > 0);

    public static bool MayNameRegions(Column column) => WordsOf(column.Title) is ["part" or "assembly" or "sample", ..];

    public static bool IsLastResort(Column column) => WordsOf(column.Title) is ["shim", ..]
        || LastResorts.Contains(column.Key);

    /// <summary>Whether words that spaces part are one known heading, as "Point Name" is.</summary>
    public static bool IsOne(string words) => Spelling.Fold(words) is var key
        && (ByName.ContainsKey(key) || IsCoordinate(key) || Node.Aliases.Contains(key) || HoleId.Aliases.Contains(key)
            || key.TrimEnd([.. "0123456789"]) is "c2msigneddistances" or "c2cabsolutedistances"
            || key is "stddev" or "scalarfield");

    /// <summary>Whether a row with this label sums up the others, as "Mean" or "Std. dev." does.</summary>
    public static bool IsSummary(string label)
    {
        if (label.Length is < 2 or > 40 || !char.IsLetter(label[0]) || label.AsSpan().ContainsAnyInRange('0', '9'))
            return false;
        string[] words = [.. WordsOf(label).Except(SummaryWords)];
        bool IsStatistic(string word) =>
            Of(word, word) == Meaning.Statistic || word is "summary" or "statistics" or "number";
        return words.All(IsStatistic) && (words.Length > 0 || Spelling.Fold(label) == "standarddeviation");
    }

    /// <summary>In lower case. LengthUnit is two words.</summary>
    public static string[] WordsOf(string title) =>
        [.. Word().Matches(title).Select(word => word.Value.ToLowerInvariant())];

    private static Meaning Of(string title, string key) =>
        Serial().IsMatch(title) ? Meaning.Unknown : ByItsWords(title, key);

    private static Meaning ByItsWords(string title, string key)
    {
        if (IsCoordinate(key))
            return Meaning.Coordinate;
        if (ByName.TryGetValue(key, out Meaning named))
            return named;
        if (key.Length == 0 || Node.Aliases.Contains(key) || key is "node" or ['v', 't', 'k', ..])
            return Meaning.Label;
        if (key.Contains("standarddev", StringComparison.Ordinal))
            return Meaning.Statistic;

        string[] words = WordsOf(title);
        if (!key.Any(char.IsAsciiDigit) && AsIdentifier(words) is Meaning identifier)
            return identifier;
        if (words.Length == 2 && words.Intersect(["i", "j", "k"]).Any() && words.Intersect(DirectionWords).Any())
            return Meaning.Normal;
        if (WordsOf(Qualifier().Replace(title, "")).Intersect(RemarkWords).Any())
            return Meaning.Remark;
        Meaning meaning = ByWord.FirstOrDefault(group => group.Words.Intersect(words).Any()).Meaning;
        return meaning == Meaning.Deviation && words.Intersect(["x", "y", "z"]).Any() ? Meaning.Component : meaning;
    }

    /// <summary>"Aircraft S/N" says which aircraft a row is of, and "Gap ID" which point.</summary>
    private static Meaning? AsIdentifier(string[] words)
    {
        if (words.Intersect(AircraftWords).Any() && !words.Except([.. AircraftWords, .. IdWords]).Any())
            return Meaning.Aircraft;
        return words is [_, .., { Length: > 1 } last] && IdWords.Contains(last) ? Meaning.Label : null;
    }

    private static string[] Words(string list) => list.Split(' ');

    private static bool IsCoordinate(string key) =>
        key is "x" or "y" or "z" || X.Aliases.Contains(key) || Y.Aliases.Contains(key) || Z.Aliases.Contains(key);

    /// <summary>ParaView numbers the axes, as in "Points:0".</summary>
    private static ColumnName Axis(string axis) => new(
        axis,
        [
            .. PlaceWords.Concat(LongPlaceWords).SelectMany(word => new[] { axis + word, word + axis }),
            $"points{axis[0] - 'x'}",
        ]);

    private static Dictionary<string, Meaning> Index(params (Meaning Meaning, string Names)[] groups) => groups
        .SelectMany(group => group.Names.Split(' ').Select(name => KeyValuePair.Create(name, group.Meaning)))
        .ToDictionary();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+")]
    private static partial Regex Word();

    /// <summary>"MAX 8", "SD-102" and "Spec 1" name aircraft or specimens.</summary>
    [GeneratedRegex(@"^(\w+\W)?max[\W_]*\d|^(sd|pp|cp|spec)[\W_]*\d", RegexOptions.IgnoreCase)]
    private static partial Regex Serial();

    [GeneratedRegex(@"(?<=\S)(\s*[\[(]|\s+(at|with|by|after|before|from)\s).*", RegexOptions.IgnoreCase)]
    private static partial Regex Qualifier();
}
