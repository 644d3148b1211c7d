using System.Text.Json;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.Domain;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Cli.Output;

/// <summary>
/// Very many layouts with their verdicts. A call for each would take longer than its solve, so the solver scores them
/// in batches, and the judge is asked here.
/// </summary>
internal sealed class LayoutScores(
    V1.Joint joint, Target target, List<int[]> layouts, List<V1.Measures> results, string[] warnings)
{
    private static readonly string[] Causes =
        [.. Enum.GetValues<VerdictCause>().Select(cause => V1.Names.Of(cause.ToWire()))];

    private readonly V1.GapsUsed _gaps = V1.MeasurementLookups.GapsUsed(joint);

    private readonly Mechanics.Fastening.FastenerKind _fasteners = joint.ToFastenerKind();

    /// <summary>Each layout's test on draws, if the target allows for error.</summary>
    public IReadOnlyList<V1.Conformance> Tests { get; init; } = [];

    /// <summary>The same fields as a single layout has, with no text encoded twice.</summary>
    public void Write(Utf8JsonWriter json)
    {
        JsonEncodedText[] ids = [.. joint.Holes.Select(hole => JsonEncodedText.Encode(hole.Id))];
        json.WriteGaps(_gaps);
        json.WriteStrings("warnings", Warnings());
        json.WriteString("uncertainty", UncertaintyText.Of(target.Assurance));
        json.WriteStartArray("results");
        for (int i = 0; i < results.Count; i++)
        {
            Measures measures = results[i].ToMeasures();
            json.WriteStartObject();
            json.WriteStartArray("layout"u8);
            foreach (int hole in layouts[i])
                json.WriteStringValue(ids[hole]);
            json.WriteEndArray();
            json.WriteMeasures(measures);
            json.WriteBoolean("meetsTolerance"u8, target.Criterion.Objective.Gap.IsClosedIn(measures));
            Assessment judged = Judged(i, measures);
            json.WriteConformance(Tests.ElementAtOrDefault(i));
            if (judged.Margin is Margin margin)
                json.WriteNumber("margin"u8, margin.Millimetres);
            json.WriteString("verdict"u8, judged.Verdict.ToWire().Word());
            json.WriteString("cause"u8, Causes[(int)judged.Cause]);
            json.EndItem();
        }

        json.WriteEndArray();
    }

    public void Print(Terminal terminal)
    {
        terminal.WriteFacts(
        [
            ("Gaps", GapsText.Of(_gaps, new Dictionary<string, string>())),
            ("Target", MeasureText.Of(target)),
            ("Uncertainty", UncertaintyText.Of(target.Assurance)),
            .. Warnings().Select(warning => ("Warning", warning)),
        ]);

        // Each is as wide as its heading.
        Measure[] loaded = [.. new[] { target.Criterion.LoadCase.Gap.Largest }.Except([Measure.MaxGap])];
        string headings = string.Concat(loaded.Select(measure => $"{measure.Heading()}  "));
        string probabilityHeading = Tests.Count > 0 ? "Probability  " : "";
        terminal.WriteLine(
            $"Verdict  Largest gap, mm  Over tolerance  {headings}Margin, mm  {probabilityHeading}Layout");
        foreach ((int index, int[] layout) in layouts.Index())
        {
            Measures measures = results[index].ToMeasures();
            string Cell(Measure measure) => $"{measures[measure]:F4}".PadLeft(measure.Heading().Length) + "  ";
            string holes = string.Join(",", layout.Select(hole => joint.Holes[hole].Id));
            Assessment judged = Judged(index, measures);
            string probability = Tests.Count > 0 ? $"{UncertaintyText.AtLeast(Tests[index].Probability),11}  " : "";
            string cause = judged.Cause is VerdictCause.Met or VerdictCause.TargetMissed
                ? ""
                : $"  ({Causes[(int)judged.Cause]}{MeasureText.Loads(measures, target.Criterion)})";
            terminal.WriteLine($"{judged.Verdict.ToWire().Word(),-7}  {measures.MaxGap,15:F4}  "
                + $"{measures.DefectProbability,14:P2}  {string.Concat(loaded.Select(Cell))}"
                + $"{judged.Margin?.Millimetres,10:F4}  {probability}{holes}{cause}");
        }
    }

    private IEnumerable<string> Warnings()
    {
        Criterion criterion = target.Criterion;
        Measure other = criterion.LoadCase.Gap.Largest;
        int open = criterion.ReportsAnotherGap ? results.Count(each => criterion.IsOpen(each.ToMeasures()[other])) : 0;
        string doubt = $"the verdicts are for the gap at rest; the {other.Noun()} is over the tolerance in "
            + Words.Count(open, "layout");
        IEnumerable<string> shortfalls =
            from test in Tests.Index()
            let shortfall = ConformanceWarnings.Shortfall(test.Item, target.Assurance)
            where shortfall is not null
            select $"layout {test.Index + 1} was tested on the mean of the aircraft, but {shortfall}";
        IEnumerable<string> steps = _fasteners.HasOrder ? [] : StrainText.OfAList(criterion);
        return [.. open > 0 ? warnings.Append(doubt) : warnings, .. shortfalls, .. ShimText.OfAList(results), .. steps];
    }

    private Assessment Judged(int index, in Measures measures)
    {
        // To sort the holes costs a part of a solve, and most targets do not look at them.
        bool needsHoles = target.HoleRules.Count > 0 || target.DrilledHoles is not null;
        Layout layout = needsHoles ? _fasteners.LayoutOf(layouts[index]) : Layout.Empty;
        return Judge.OfLayout(target, layout, measures, Tests.ElementAtOrDefault(index).ToConformance());
    }
}
