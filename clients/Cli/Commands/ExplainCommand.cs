using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Commands;

internal sealed class ExplainCommand : MeshCommand
{
    /// <summary>For people, so many of the free holes are listed.</summary>
    private const int MostFreeHoles = 5;

    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<string> _hole = new("--hole")
    {
        Description = "Explain only this hole, fastened or free.",
        HelpName = "ID",
    };

    public ExplainCommand(Terminal terminal)
        : base("explain", "Say what each fastener of a run does, and what a free hole would gain.", terminal) =>
        Add(_run, _hole);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        var request =
            new ExplainRunRequest { RunId = Line.GetRequiredValue(_run), HoleId = Line.GetValue(_hole) ?? "" };
        Terminal.ShowProgress("Solving the layout with each hole changed");
        ExplainRunResponse reasons = await client.Audit.ExplainRunAsync(request, cancellationToken: cancellation);
        return Print(
            json =>
            {
                json.WriteVerdict(reasons.Run.Assessment);
                json.WriteString("runId", reasons.Run.RunId);
                json.WriteLayout(reasons.Run.Layout, reasons.Run.Measures);
                json.WriteObjects("holes", reasons.Holes, fastener => Write(json, fastener));
                json.WriteObjects("freeHoles", reasons.FreeHoles, free => Write(json, free));
                json.WriteNumber("freeHolesLeftOut", reasons.FreeHolesLeftOut);
            },
            () => WriteText(reasons));
    }

    private static void Write(Utf8JsonWriter json, FastenerReason fastener)
    {
        json.WriteString("hole", fastener.Hole);
        json.WriteNumber("maxGapWithout", fastener.MaxGapWithout);
        WriteMeasures(json, "without", fastener.Without);
        json.WriteBoolean("meetsTargetWithout", fastener.MeetsTargetWithout);
        if (fastener.HasProbabilityWithout)
            json.WriteNumber("probabilityWithout", fastener.ProbabilityWithout);
        json.WriteWorst("opens", fastener.Opens);
        json.WriteBoolean("required", fastener.Required);
        json.WriteString("bestOther", fastener.WithBestOther is null ? null : fastener.BestOther);
        WriteMeasures(json, "withBestOther", fastener.WithBestOther);
        json.WriteNumber("otherHoles", fastener.OtherHoles);
        json.WriteNumber("otherHolesTried", fastener.OtherHolesTried);
        json.WriteString("reason", fastener.Reason);
    }

    private static void Write(Utf8JsonWriter json, FreeHoleReason free)
    {
        json.WriteString("hole", free.Hole);
        json.WriteString("forbiddenBy", free.ForbiddenBy == ShopRule.Unspecified ? null : Names.Of(free.ForbiddenBy));
        json.WriteString("tooCloseTo", free.ForbiddenBy == ShopRule.MinSpacing ? free.TooCloseTo : null);
        WriteMeasures(json, "with", free.With);
        json.WriteOptional("gain", free.HasGain ? free.Gain : null);
        json.WriteBoolean("meetsTargetWith", free.MeetsTargetWith);
        if (free.HasProbabilityWith)
            json.WriteNumber("probabilityWith", free.ProbabilityWith);
        json.WriteString("reason", free.Reason);
    }

    private static void WriteMeasures(Utf8JsonWriter json, string name, Measures? measures)
    {
        if (measures is null)
            json.WriteNull(name);
        else
            json.WriteObject(name, () => json.WriteMeasures(measures));
    }

    private void WriteText(ExplainRunResponse reasons)
    {
        Terminal.WriteFacts(VerdictText.Facts(reasons.Run));
        foreach (FastenerReason fastener in reasons.Holes)
        {
            Terminal.WriteLine();
            Terminal.WriteParagraph($"{fastener.Hole} is fastened. {fastener.Reason}");
        }

        Terminal.WriteLine();
        foreach (FreeHoleReason free in reasons.FreeHoles.Take(MostFreeHoles))
            Terminal.WriteParagraph($"{free.Hole} is free. {free.Reason}");
        int others = Math.Max(0, reasons.FreeHoles.Count - MostFreeHoles) + reasons.FreeHolesLeftOut;
        if (others == 0)
            return;
        string among = reasons.FreeHolesLeftOut > 0 ? ", of those near the worst place" : "";
        Terminal.WriteParagraph(
            $"Those gain the most{among}. --hole explains any of the other {Words.Count(others, "free hole")}.");
    }
}
