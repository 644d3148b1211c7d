using System.CommandLine;
using System.Globalization;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Cli.Commands;

/// <summary>The options that say which runs to list. Each has the name of its field in ListRunsRequest.</summary>
internal sealed class RunFilterOptions
{
    private const string Day = "yyyy-MM-dd";

    private static readonly string[] Times =
        [.. new[] { "'T'", " " }.SelectMany(gap => new[] { $"{Day}{gap}HH:mmK", $"{Day}{gap}HH:mm:ss.FFFFFFFK" })];

    private readonly Option<string> _query = new("--query")
    {
        Description = "Keep runs whose id, joint, method, caller, state or labels have these words.",
        HelpName = "WORDS",
    };

    private readonly LabelOption _labels = new("Keep runs with this label. The value matches whole. May be repeated.");

    private readonly Option<string> _model = new("--model-id")
    {
        Description = "Keep runs on the model with this id.",
        HelpName = "ID",
    };

    private readonly Option<string> _verdict = new("--verdict")
    {
        Description = "Keep runs with this verdict.",
        HelpName = "pass|fail",
    };

    private readonly Option<string> _since = new("--since")
    {
        Description = "Keep runs started on this day or later, as 2026-03-01 in UTC, or from 2026-03-01T06:00+01:00.",
        HelpName = "DATE",
    };

    private readonly Option<string> _until = new("--until")
    {
        Description = "Keep runs started on this day or earlier, or before this time.",
        HelpName = "DATE",
    };
    private readonly Option<string> _joint = Inputs.JointName("Keep runs of the joint with just this name.");
    private readonly Option<string> _template =
        Inputs.Text<string>("--template", "NAME", "Keep runs that work from this template.");
    private readonly Option<long?> _revision =
        Inputs.Count("--revision", "With --template: keep runs of this revision.", most: int.MaxValue);

    public System.CommandLine.Option[] All =>
        [_query, _labels, _joint, _template, _revision, _model, _verdict, _since, _until];

    public ListRunsRequest ToRequest(ParseResult line) => new()
    {
        Query = line.GetValue(_query) ?? "",
        Labels = { Labels.Pairs(_labels.Read(line)) },
        ModelId = TextOf(line, _model, "id"),
        JointName = TextOf(line, _joint, "name"),
        Template = TextOf(line, _template, "name"),
        Revision = (int)(line.GetValue(_revision) ?? 0),
        Verdict = line.GetValue(_verdict)?.ToLowerInvariant() switch
        {
            null => RunVerdict.Unspecified,
            "pass" => RunVerdict.Pass,
            "fail" => RunVerdict.Fail,
            _ => throw new UsageException($"{_verdict.Name}: expected pass or fail"),
        },
        Since = TimeOf(line, _since, intoDay: TimeSpan.Zero),
        Until = TimeOf(line, _until, intoDay: TimeSpan.FromDays(1)),
    };

    /// <summary>An empty value, as from a script's unset variable, would keep every run.</summary>
    private static string TextOf(ParseResult line, Option<string> option, string what) => line.GetValue(option) switch
    {
        "" => throw new UsageException($"{option.Name}: the {what} is empty"),
        var text => text ?? "",
    };

    /// <summary>Only ISO 8601 is taken, since 03/04/2026 has two meanings.</summary>
    private static Timestamp? TimeOf(ParseResult line, Option<string> option, TimeSpan intoDay)
    {
        const DateTimeStyles InUtc = DateTimeStyles.AssumeUniversal;
        if (line.GetValue(option) is not string text)
            return null;
        if (DateTimeOffset.TryParseExact(text, Day, CultureInfo.InvariantCulture, InUtc, out DateTimeOffset day))
            return (DateTimeOffset.MaxValue - day > intoDay ? day + intoDay : DateTimeOffset.MaxValue).ToTimestamp();
        if (DateTimeOffset.TryParseExact(text, Times, CultureInfo.InvariantCulture, InUtc, out DateTimeOffset time))
            return time.ToTimestamp();
        throw new UsageException(
            $"{option.Name}: expected a day such as 2026-03-01, or 2026-03-01T06:00Z, not '{text}'");
    }
}
