using FixtureMesh.Formats.Gaps;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Routes;

/// <summary>What the address of an upload says about its tables. The tool says the same with its flags.</summary>
internal sealed class UploadOptions(IQueryCollection query)
{
    private const string Name = "name", Unit = "gapUnit", Column = "gapColumn";

    private static readonly string[] Known = [Name, Unit, Column];

    /// <summary>A name that resembles an option is refused, since its caller meant something by it.</summary>
    public void Check()
    {
        foreach (string name in Unknown())
        {
            if (Spelling.Nearest(name.TrimEnd('s'), Known) is string meant)
                throw Refusal.Invalid(Spelling.Fold(name), $"is not an option (did you mean '{meant}'?)");
        }

        bool isUnit = Single(Unit) is not string unit || GapFiles.UnitNames.Contains(unit);
        Refusal.Unless(isUnit, Unit, $"must be one of {string.Join(", ", GapFiles.UnitNames)}");
    }

    public IEnumerable<string> Warnings() => Unknown().Any()
        ? [$"in the upload's address, these are not options, and were ignored: {string.Join(", ", Unknown())}"]
        : [];

    public GapFiles For(IReadOnlyList<string> names) => new(names)
    {
        Unit = Single(Unit),
        Columns = [.. query[Column].OfType<string>().Where(heading => heading.Length > 0)],
        Aircraft = Single(Name),
    };

    private IEnumerable<string> Unknown() => query.Keys.Except(Known, StringComparer.OrdinalIgnoreCase);

    private string? Single(string option)
    {
        Refusal.Unless(query[option].Count <= 1, option, "is given more than once");
        return query[option] is [{ Length: > 0 } value] ? value : null;
    }
}
