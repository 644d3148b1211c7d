using FixtureMesh.Documents.Shims;
using FixtureMesh.Documents.Text;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>What goes to the shop floor, as a PDF in black and white.</summary>
internal sealed class FitterSheet(Run run, Joint joint, Pages pages)
{
    private static readonly Style Body = new(9), Small = new(7.5f);

    private readonly Lettering _lettering = pages.Lettering;
    private readonly Assessment _verdict = run.Assessment;

    private bool Passes => _verdict.Verdict == RunVerdict.Pass;

    /// <summary>Returns a warning about the fonts, or null.</summary>
    /// <param name="run">With its worst place located.</param>
    public static async Task<string?> WriteAsync(
        FixtureMeshClient client, Run run, Paper paper, Stream file, CancellationToken cancellation)
    {
        Joint joint = await ShopFloor.CheckedJointAsync(client, run, cancellation);
        ShimSet? shims = await ShimSet.OfAsync(client, run, joint, cancellation);
        return Write(run, joint, paper, file, await DrillAsync(client, run, joint, cancellation), shims);
    }

    /// <param name="drilled">The layout's free holes under the drill, if the request has one.</param>
    public static string? Write(
        Run run, Joint joint, Paper paper, Stream file, IReadOnlyList<DrilledHole>? drilled = null,
        ShimSet? shims = null)
    {
        using var lettering = new Lettering();
        var pages = new Pages(lettering);
        var sheet = new FitterSheet(run, joint, pages);
        sheet.AddVerdict();
        sheet.AddFacts();
        if (shims is not null)
            new ShimPages(shims, pages).Add();
        if (run.Spec.DrillPlan is null)
            sheet.AddLayout(drilled ?? []);
        else
            new PlanStages(run, joint, pages).Add();
        sheet.AddSignatures();
        pages.Write(file, paper, $"{run.Assessment.Word()}: {run.JointName}, run {run.RunId}", sheet.Frame);
        return lettering.Warning;
    }

    private static async Task<IReadOnlyList<DrilledHole>> DrillAsync(
        FixtureMeshClient client, Run run, Joint joint, CancellationToken cancellation)
    {
        if (run.Measures is null || !run.Spec.Criterion.HasDrillThrust)
            return [];
        var request = new DrillLayoutRequest
        {
            ModelId = run.Spec.ModelId,
            Layout = run.LayoutOn(joint),
            Criterion = run.CriterionOfResult(),
        };
        return (await client.Solver.DrillLayoutAsync(request, cancellationToken: cancellation)).Holes;
    }

    private void AddLayout(IReadOnlyList<DrilledHole> drilled)
    {
        new LayoutDrawing(run, joint, pages).Add();
        new StepList(joint, pages).Add(run);
        new DrillNotes(run, joint, drilled, pages).Add();
        new ReadingList(run, pages).Add();
    }

    /// <summary>FAIL is white on black, so that it shows from afar and on any copy.</summary>
    private void AddVerdict()
    {
        const float TextLeft = 112, Line = 15, Padding = 12;
        var style = new Style(11.5f, IsBold: true, IsWhite: !Passes);
        string summary = char.ToUpperInvariant(_verdict.Summary[0]) + _verdict.Summary[1..] + ".";
        string advice = Passes ? "" : " Do not work to this sheet without an engineer's approval.";
        List<string> lines = [.. _lettering.Wrap(summary + advice, style, Pages.Width - TextLeft - Padding).Take(12)];
        float height = Math.Max(46, lines.Count * Line + Padding);
        pages.Add(height + 8, canvas =>
        {
            using SKPaint box = Pages.Pen(2);
            box.Style = Passes ? SKPaintStyle.Stroke : SKPaintStyle.StrokeAndFill;
            canvas.DrawRect(1, 1, Pages.Width - 2, height, box);
            _lettering.Draw(canvas, _verdict.Word(), Padding, height / 2 + 12, style with { Size = 30 });
            float first = (height - lines.Count * Line) / 2 + 12.5f;
            foreach ((int index, string line) in lines.Index())
                _lettering.Draw(canvas, line, TextLeft, first + index * Line, style);
        });
    }

    private void AddFacts()
    {
        IEnumerable<(string Label, string Text)> facts =
        [
            ("Record", "the history and the model were intact, and the result was solved again for this sheet"),
            .. new Assessment(_verdict) { CostliestError = "" }.Lines(),
            ("Drill", RuleText.Drill(run.Spec)),
            ("Rules", RuleText.Rules(run.Spec)),
            ("Zone", run.Spec.DrillPlan is null ? WorstText.Zone(joint) : ""),
            ("Run", $"{run.RunId}, asked by {run.Caller} on {run.StartTime.ToDateTime():yyyy-MM-dd HH:mm} UTC"),
            ("Receipt", run.HeadHash),
            ("Signature", run.Signature.ToBase64()),
        ];
        pages.AddText(run.JointName, new Style(11), "Joint");
        pages.AddText(Aircraft(), new Style(11), "Aircraft");
        if (run.Spec.Labels.Count > 0)
            pages.AddText(Labels.Text(run.Spec.Labels), new Style(11), "Labels");
        pages.Add(4, _ => { });
        foreach ((string label, string text) in facts.Where(fact => fact.Text.Length > 0))
            pages.AddText(text, Body, label);
    }

    private string Aircraft() => GapsText.Aircraft(joint.GapsUsed(), run.Spec.Labels);

    private void AddSignatures()
    {
        const float Row = 11 * Pages.Millimetre;
        string fitter = run.Spec.DrillPlan is null ? "Fastened by" : "Drilled by";
        string[] roles = Passes ? [fitter, "Inspected by"] : ["Approved by", fitter, "Inspected by"];
        (string Name, float From, float To)[] blanks =
            [("Name", 0.15f, 0.45f), ("Signature", 0.48f, 0.8f), ("Date", 0.83f, 1)];
        if (_lettering.Warning is not null)
            pages.AddText("[U+…] stands for a character that no font had where this sheet was made.", Small);
        pages.AddHeading("Sign-off", roles.Length * Row);
        foreach (string role in roles)
        {
            pages.Add(Row, canvas =>
            {
                using SKPaint pen = Pages.Pen(0.5f);
                _lettering.Draw(canvas, role, 0, Row - 10, Body);
                foreach ((string name, float from, float to) in blanks)
                {
                    canvas.DrawLine(from * Pages.Width, Row - 10, to * Pages.Width, Row - 10, pen);
                    _lettering.Draw(canvas, name, from * Pages.Width, Row - 2, new Style(6.5f));
                }
            });
        }
    }

    /// <summary>Pages get separated, so each has the verdict, the aircraft and the receipt.</summary>
    private void Frame(SKCanvas canvas, int page, int count)
    {
        const float Baseline = -14, NameLeft = 40, NumberRoom = 70;
        using SKPaint pen = Pages.Pen(0.5f);
        string aircraft = joint.Samples.Count == 1 ? Aircraft() : $"{joint.Samples.Count:N0} aircraft";
        float room = (Pages.Width - NameLeft - NumberRoom) / 2;
        _lettering.Draw(canvas, _verdict.Word(), 0, Baseline, new Style(11, IsBold: true));
        _lettering.Draw(canvas, $"{Cut(run.JointName, room)} · {Cut(aircraft, room)}", NameLeft, Baseline, Small);
        _lettering.Draw(canvas, $"Page {page} of {count}", Pages.Width, Baseline, Small, anchor: 1);
        canvas.DrawLine(0, Baseline + 5, Pages.Width, Baseline + 5, pen);
        canvas.DrawLine(0, Pages.Height + 6, Pages.Width, Pages.Height + 6, pen);
        _lettering.Draw(canvas, $"Receipt {run.HeadHash}", 0, Pages.Height + 16, Small);
        _lettering.Draw(canvas, Cut($"Run {run.RunId}", 160), Pages.Width, Pages.Height + 16, Small, anchor: 1);
    }

    private string Cut(string text, float room) =>
        _lettering.Wrap(text, Small, room) is [string first, _, ..] ? first + "…" : text;
}
