using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class RecheckCommand(Terminal terminal) : MeshCommand(
    "recheck", "Check the stored models' matrices after an upgrade from 1.0. Exits 1 if one is corrupt.", terminal)
{
    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        List<Finding> findings = [];
        await foreach (Model model in client.AllModelsAsync(cancellation))
        {
            Terminal.ShowProgress($"Checking {model.Name}");
            findings.Add(await CheckAsync(client, model, cancellation));
        }

        Finding[] doubtful = [.. findings.Where(finding => finding.Soundness != Soundness.Sound)];
        HashSet<string> ids = [.. doubtful.Select(finding => finding.Model.ModelId)];
        ILookup<string, string> runs = await client.AllRunsAsync("", long.MaxValue, cancellation)
            .Where(run => ids.Contains(run.Spec.ModelId))
            .ToLookupAsync(run => run.Spec.ModelId, run => run.RunId, cancellationToken: cancellation);
        Print(
            json =>
            {
                json.WriteNumber("sound", findings.Count - doubtful.Length);
                json.WriteObjects("models", doubtful, finding =>
                {
                    json.WriteString("modelId", finding.Model.ModelId);
                    json.WriteString("name", finding.Model.Name);
                    json.WriteString("soundness", Names.Of(finding.Soundness));
                    json.WriteString("cause", finding.Cause);
                    json.WriteStrings("runs", runs[finding.Model.ModelId]);
                });
            },
            () => Terminal.WriteFacts(
            [
                ("Sound", $"{findings.Count - doubtful.Length:N0} of {ResultText.Count(findings.Count, "model")}"),
                .. doubtful.SelectMany(finding => Facts(finding, runs[finding.Model.ModelId])),
            ]));
        return doubtful.Any(finding => finding.Soundness == Soundness.Corrupt) ? ExitCode.Failed : ExitCode.Done;
    }

    private static async Task<Finding> CheckAsync(FixtureMeshClient client, Model model, CancellationToken cancellation)
    {
        var request = new GetModelRequest { ModelId = model.ModelId };
        IList<MatrixCheck> checks =
            (await client.Models.GetModelAsync(request, cancellationToken: cancellation)).MatrixChecks;
        if (checks.Corruption() is string cause)
            return new Finding(model, Soundness.Corrupt, cause);
        return checks.Doubts().FirstOrDefault() is string doubt
            ? new Finding(model, Soundness.Unchecked, doubt)
            : new Finding(model, Soundness.Sound, "");
    }

    private static (string, string)[] Facts(Finding finding, IEnumerable<string> runs) =>
    [
        (finding.Soundness == Soundness.Corrupt ? "CORRUPT" : "Unchecked",
            $"{finding.Model.Name}, model {finding.Model.ModelId}"),
        ("", finding.Cause),
        ("", $"runs on it: {string.Join(", ", runs.DefaultIfEmpty("none"))}"),
    ];

    private sealed record Finding(Model Model, Soundness Soundness, string Cause);
}
