using FixtureMesh.Formats;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Uploads;

/// <summary>What the address of an upload says about its tables. The tool says the same with its flags.</summary>
internal sealed class UploadOptions(IQueryCollection query)
{
    public static readonly string[] Known =
    [
        "name", "gapUnit", "gapColumn", "coordinateUnit", "readAs", "headings", "gapSheet", "gapRows", "decimalMark",
        "measuredWith", "validateOnly",
    ];

    public bool ValidateOnly => IsOn(query, "validateOnly");

    public static bool IsOn(IQueryCollection query, string option) =>
        new UploadOptions(query).Single(option)?.ToLowerInvariant() switch
        {
            null or "false" => false,
            "true" => true,
            _ => throw Refusal.Invalid(option, "must be true or false"),
        };

    /// <summary>A name that resembles an option is refused, since its caller meant something by it.</summary>
    public void Check(int tables)
    {
        foreach (string name in Unknown())
        {
            if (Spelling.Nearest(name.TrimEnd('s'), Known) is string meant)
                throw Refusal.Invalid(Spelling.Fold(name), $"is not an option (did you mean '{meant}'?)");
        }

        if (For(new string[tables]).Fault() is (string option, string cause))
            throw Refusal.Invalid(option, cause);
    }

    public IEnumerable<string> Warnings() => Unknown().Any()
        ? [$"in the upload's address, these are not options, and were ignored: {string.Join(", ", Unknown())}"]
        : [];

    public GapFiles For(IReadOnlyList<string> names) => new(names)
    {
        Unit = Single("gapUnit"),
        CoordinateUnit = Single("coordinateUnit"),
        Columns = [.. All("gapColumn").Where(heading => heading.Length > 0)],
        ReadAs = All("readAs"),
        Headings = Single("headings"),
        Sheets = All("gapSheet"),
        Rows = All("gapRows"),
        DecimalMark = Single("decimalMark"),
        Aircraft = Single("name"),
        MeasuredWith = LayoutList.Split(Single("measuredWith") ?? ""),
    };

    private IEnumerable<string> Unknown() => query.Keys.Except(Known, StringComparer.OrdinalIgnoreCase);

    private string[] All(string option) => [.. query[option].OfType<string>()];

    private string? Single(string option)
    {
        Refusal.Unless(query[option].Count <= 1, option, "is given more than once");
        return query[option] is [{ Length: > 0 } value] ? value : null;
    }
}
