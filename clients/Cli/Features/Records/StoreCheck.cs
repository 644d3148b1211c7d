using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.Records;

/// <summary>The options, the progress and the result of 'verify --all'.</summary>
internal sealed class StoreCheck
{
    private readonly Option<string[]> _checkpoints = Inputs.Text<string[]>(
        "--checkpoint", "WORD", "With --all: a checkpoint that the store must still hold. May be repeated.");
    private readonly Option<string> _after = Inputs.Text<string>(
        "--after", "CHECKPOINT", "With --all: go on from an earlier check, and skip what that one covered.");
    private readonly Option<bool> _hashesOnly = new("--hashes-only")
    {
        Description = "With --all: check every hash and signature, but solve nothing again. It is much faster.",
    };

    private readonly List<StoreFault> _faults = [];
    private StoreVerdict _verdict = new();

    public Option<bool> Switch { get; } =
        new("--all") { Description = "Check the whole store: its ledger and every run." };

    public Option[] OfTheStore => [_checkpoints, _after, _hashesOnly];

    public bool IsValid => _verdict.Valid;

    public async Task RunAsync(
        FixtureMeshClient client, ParseResult line, VerifyOptions options, Terminal terminal,
        CancellationToken cancellation)
    {
        var request = new VerifyStoreRequest
        {
            Checkpoints = { line.GetValue(_checkpoints) ?? [] },
            After = line.GetValue(_after) ?? "",
            HashesOnly = line.GetValue(_hashesOnly),
            PublicKeys = { options.PublicKeys },
            Full = options.Full,
        };
        string reached = "";
        try
        {
            using var call = client.Records.VerifyStore(request, cancellationToken: cancellation);
            await foreach (VerifyStoreResponse update in call.ResponseStream.ReadAllAsync(cancellation))
            {
                reached = update.Progress?.Checkpoint ?? reached;
                Take(update, terminal);
            }
        }
        catch (Exception) when (reached.Length + _faults.Count > 0)
        {
            _faults.ForEach(fault => terminal.Warn(TextOf(fault)));
            if (reached.Length > 0)
                terminal.Warn($"the check did not end. To go on from where it was, give --after {reached}");
            throw;
        }

        foreach (string warning in _verdict.Warnings)
            terminal.Warn(warning);
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteBoolean("valid", _verdict.Valid);
        json.WriteObjects("faults", _faults, fault =>
        {
            json.WriteTextOrNull("runId", fault.RunId);
            json.WriteString("problem", fault.Problem);
        });
        json.WriteNumber("intactRuns", _verdict.IntactRuns);
        json.WriteNumber("retiredRuns", _verdict.RetiredRuns);
        json.WriteNumber("unfinishedRuns", _verdict.UnfinishedRuns);
        json.WriteTextOrNull("checkpoint", _verdict.Checkpoint);
        json.WriteTime("keptSince", _verdict.KeptSince);
        json.WriteNumber("earlierRuns", _verdict.EarlierRuns);
        json.WriteTime("signedSince", _verdict.SignedSince);
        json.WriteObjects("restores", _verdict.Restores, json.WriteRestore);
        json.WriteStrings("warnings", _verdict.Warnings);
    }

    public IEnumerable<(string, string)> Facts()
    {
        string counts = $"{_verdict.IntactRuns:N0} intact, {_verdict.RetiredRuns:N0} retired, "
            + $"{_verdict.UnfinishedRuns:N0} not ended";
        (string Label, string Text)[] facts =
        [
            _verdict.Valid ? ("VALID", Promise()) : ("NOT VALID", Words.Count(_verdict.Faults, "fault")),
            .. _faults.Select(fault => ("Fault", TextOf(fault))),
            ("Runs", counts),
            ("Ledger", LedgerText()),
            ("Signed since", _verdict.SignedSince is null ? "" : RecordText.When(_verdict.SignedSince)),
            .. _verdict.Restores.Select(restore => ("Restore", RecordText.Of(restore))),
            ("Checkpoint", _verdict.Checkpoint),
            ("", _verdict.Valid ? "keep it outside the store, and give it to --checkpoint next time" : ""),
        ];
        return facts.Where(fact => fact.Text.Length > 0);
    }

    private static string TextOf(StoreFault fault) =>
        fault.RunId.Length == 0 || fault.Problem.StartsWith($"run {fault.RunId} ", StringComparison.Ordinal)
            ? fault.Problem
            : $"run {fault.RunId}: {fault.Problem}";

    private string Promise()
    {
        string restored = _verdict.Restores.Count > 0 ? ", apart from what the restores below have lost" : "";
        return $"all that the ledger records is intact{restored}. That says nothing of the runs' own verdicts";
    }

    private string LedgerText()
    {
        if (_verdict.KeptSince is null)
            return "none, so a deleted run would not show";

        string since = $"kept since {RecordText.When(_verdict.KeptSince)}";
        return _verdict.EarlierRuns == 0
            ? since
            : $"{since}, when the store listed {Words.Count(_verdict.EarlierRuns, "run")}. A run that was deleted or "
                + "replaced before then does not show";
    }

    private void Take(VerifyStoreResponse update, Terminal terminal)
    {
        if (update.Fault is StoreFault fault)
            _faults.Add(fault);
        _verdict = update.Verdict ?? _verdict;
        if (update.Progress is not StoreProgress progress)
            return;

        string found = _faults.Count > 0 ? $", {Words.Count(_faults.Count, "fault")}" : "";
        terminal.ShowProgress($"{progress.EntriesDone:N0} of {progress.Entries:N0}{found}  {progress.Checkpoint}");
    }
}
