using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

internal sealed class RecheckCommand(Terminal terminal) : MeshCommand(
    "recheck", "Check the stored models' matrices after an upgrade from 1.0. Exits 1 if one is corrupt.", terminal)
{
    private const string Sound = "sound", Corrupt = "corrupt", Damaged = "damaged";

    /// <summary>The arrays that are known to match their hashes. Aircraft share the large ones.</summary>
    private readonly HashSet<string> _intact = [];

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        List<Finding> findings = [];
        await foreach (Model model in client.AllModelsAsync(new(), cancellation))
        {
            Terminal.ShowProgress($"Checking {model.Name}");
            findings.Add(await CheckAsync(client, model, cancellation));
        }

        HashSet<string> sound = [.. findings.Where(each => each.State == Sound).Select(each => each.Model.ModelId)];
        var others = await client.AllRunsAsync(new(), long.MaxValue, cancellation)
            .Where(run => run is { Spec.ModelId.Length: > 0, Retirement: null } && !sound.Contains(run.Spec.ModelId))
            .Select(run => (run.RunId, Model: new Model { ModelId = run.Spec.ModelId, Name = run.JointName }))
            .ToListAsync(cancellation);

        // A model that only its runs still name is lost, unless it was stored a moment ago.
        IEnumerable<string> listed = findings.Select(finding => finding.Model.ModelId);
        foreach (Model model in others.Select(run => run.Model).ExceptBy(listed, model => model.ModelId).ToArray())
            findings.Add(await CheckAsync(client, model, cancellation));

        Finding[] doubtful = [.. findings.Where(finding => finding.State != Sound)];
        ILookup<string, string> runs = others.ToLookup(run => run.Model.ModelId, run => run.RunId);
        Print(
            json =>
            {
                json.WriteNumber("sound", findings.Count - doubtful.Length);
                json.WriteObjects("models", doubtful, finding =>
                {
                    json.WriteString("modelId", finding.Model.ModelId);
                    json.WriteString("name", finding.Model.Name);
                    json.WriteString("soundness", finding.State);
                    json.WriteString("cause", finding.Cause);
                    json.WriteStrings("runs", runs[finding.Model.ModelId]);
                });
            },
            () => Terminal.WriteFacts(
            [
                ("Sound", $"{findings.Count - doubtful.Length:N0} of {Words.Count(findings.Count, "model")}"),
                .. doubtful.SelectMany(finding => Facts(finding, runs[finding.Model.ModelId])),
            ]));
        return doubtful.Any(finding => finding.State is Corrupt or Damaged) ? ExitCode.Failed : ExitCode.Done;
    }

    private static (string, string)[] Facts(Finding finding, IEnumerable<string> runs) =>
    [
        (finding.State.ToUpperInvariant(), $"{finding.Model.Name}, model {finding.Model.ModelId}"),
        ("", finding.Cause),
        ("", $"runs on it: {string.Join(", ", runs.DefaultIfEmpty("none"))}"),
    ];

    private async Task<Finding> CheckAsync(FixtureMeshClient client, Model model, CancellationToken cancellation)
    {
        const string AsGiven = "a matrix is known only as a compliance that was given; if the joint's files give a "
            + "stiffness or a plate instead, run 'fixturemesh check' on them, and compare the model's id";
        try
        {
            GetModelResponse stored =
                await client.Models.GetModelAsync(new() { ModelId = model.ModelId }, cancellationToken: cancellation);
            foreach ((string id, int length, _) in stored.Joint.StoredArrays().ExceptBy(_intact, array => array.Id))
            {
                await client.Models.ReadRowsAsync(id, length, (_, _) => { }, cancellation);
                _intact.Add(id);
            }

            IList<MatrixCheck> checks = stored.MatrixChecks;
            string cause = checks.Corruption() ?? checks.Doubts().FirstOrDefault(AsGiven);
            return new Finding(model, Names.Of(checks.Worst()), cause);
        }
        catch (RpcException loss) when (loss.StatusCode is StatusCode.DataLoss or StatusCode.NotFound)
        {
            return new Finding(model, Damaged, loss.Status.Detail);
        }
    }

    private sealed record Finding(Model Model, string State, string Cause);
}
