using System.CommandLine;
using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.Cli.Features.Inspecting;
using FixtureMesh.Cli.Features.Records;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

internal sealed class VerifyCommand : MeshCommand
{
    private const string Matched = "matches the given one";
    private const string NotCompared = "compare it with the one that you kept, or give --head";

    private readonly Argument<string> _subject = new("RUN|FILE")
    {
        Description = "The id of a run, or a file that 'export' wrote.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly StoreCheck _store = new();
    private readonly Option<string> _head = new("--head") { Description = "The receipt: the head hash that the history must end with.", HelpName = "HASH" };
    private readonly Option<bool> _full = new("--full") { Description = "Solve every recorded candidate again, not only the layouts that were taken." };

    private readonly Option<string[]> _publicKeys = new("--public-key")
    {
        Description = "A key that must have signed the receipt. Of several, in one file or more, any will do.",
        HelpName = "FILE.pem",
        Arity = ArgumentArity.OneOrMore,
    };

    public VerifyCommand(Terminal terminal)
        : base("verify", "Check the record of a run, or of a whole store. Exits 1 if it is not valid.", terminal) =>
        Add([_subject, _head, _publicKeys, _full, _store.Switch, .. _store.OfTheStore]);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        var options = new VerifyOptions { HeadHash = Line.GetValue(_head)?.Trim() ?? "", Full = Line.GetValue(_full) };
        if (Line.GetResult(_head) is not null && options.HeadHash.Length == 0)
            throw new UsageException("--head: the receipt is empty");
        options.PublicKeys.AddRange((Line.GetValue(_publicKeys) ?? []).SelectMany(PublicKeysIn));
        return Line.GetValue(_store.Switch)
            ? await VerifyStoreAsync(options, cancellation)
            : await VerifyOneAsync(options, cancellation);
    }

    /// <summary>The server knows an archive only as its data.</summary>
    public static async Task<T> NamingTheFileAsync<T>(string path, Func<Task<T>> send)
    {
        try
        {
            return await send();
        }
        catch (RpcException refusal) when (refusal.Status.Detail.Split(": ", 2) is ["data", string cause])
        {
            throw new InputException(path, null, cause);
        }
    }

    private async Task<int> VerifyStoreAsync(VerifyOptions options, CancellationToken cancellation)
    {
        if (Line.GetValue(_subject) is not null || options.HeadHash.Length > 0)
            throw new UsageException("--all checks the whole store, so it takes no run and no --head");
        await _store.RunAsync(await ClientAsync(), Line, options, Terminal, cancellation);
        Print(_store.Write, () => Terminal.WriteFacts(_store.Facts()));
        return _store.IsValid ? ExitCode.Done : ExitCode.Failed;
    }

    private async Task<int> VerifyOneAsync(VerifyOptions options, CancellationToken cancellation)
    {
        string subject = Line.GetValue(_subject) ?? throw new UsageException("give a run's id, an archive, or --all");
        if (_store.OfTheStore.FirstOrDefault(option => Line.GetResult(option) is { Implicit: false }) is { } unused)
            throw new UsageException($"{unused.Name} needs --all");
        Verdict integrity = File.Exists(subject) || subject.IndexOfAny(['/', '\\']) >= 0
            ? await VerifyFileAsync(subject, options, cancellation)
            : (await (await ClientAsync()).Audit.VerifyRunAsync(new VerifyRunRequest { RunId = subject, Options = options }, cancellationToken: cancellation)).Verdict;
        OldServers.RequireUnderstood(integrity, options);
        foreach (string warning in integrity.Warnings)
            Terminal.Warn(warning);
        Print(
            json =>
            {
                json.WriteVerdict(integrity.Assessment);
                json.WriteBoolean("valid", integrity.Valid);
                bool isOfAPlan = integrity.DrillPlan is not null;
                json.WriteBoolean(
                    "meetsTolerance", isOfAPlan ? integrity.MeetsTolerance : integrity.Measures.MeetsTolerance());
                json.WriteDrillPlan(integrity.DrillPlan);
                json.WriteString("problem", integrity.Valid ? null : integrity.Problem);
                json.WriteOptional("badEvent", integrity.HasBadEvent ? integrity.BadEvent : null);
                json.WriteString("runId", integrity.RunId);
                json.WriteString("headHash", integrity.HeadHash);
                json.WriteSignature(integrity.Signature, integrity.SigningKeyId);
                json.WriteBoolean("trusted", integrity.Trusted);
                json.WriteLabels(integrity.Labels);
                json.WriteNumber("events", integrity.Events);
                json.WriteReceipts(integrity.Inspections);
                json.WriteNumber("layoutsSolved", integrity.LayoutsSolved);
                json.WriteStrings("layout", integrity.Layout);
                json.WriteSequence(integrity.Sequence, integrity.Measures);
                json.WriteMeasures(integrity.Measures);
                json.WriteStrings("warnings", integrity.Warnings);
            },
            () => Terminal.WriteFacts(!integrity.Valid ? VerdictText.OfBrokenRecord(integrity.Problem) :
            [
                .. Lead(integrity),
                ("Run", integrity.RunId),
                .. ResultText.LabelFacts(integrity.Labels),
                .. integrity.DrillPlan is { } plan ? DrillPlanOutput.Facts(plan) : [("Layout", LayoutOf(integrity))],
                .. SequenceOutput.Facts(integrity.Sequence),
                .. ResultText.GapsIn(integrity.Measures).Skip(1)
                    .Select(loaded => (loaded.Kind.Largest.Label(), $"{loaded.Gap:F4} mm")),
                ("Receipt", $"{integrity.HeadHash} ({(options.HeadHash.Length > 0 ? Matched : NotCompared)})"),
                ("Signature", SignatureOf(integrity)),
            ]));
        return integrity.Valid ? ExitCode.Done : ExitCode.Failed;
    }

    private static string LayoutOf(Verdict integrity) => integrity.Measures is { } measures
        ? $"{string.Join(",", integrity.Layout)}, largest gap {measures.MaxGap:F4} mm"
        : "none";

    private static string SignatureOf(Verdict integrity) => integrity switch
    {
        { Trusted: true } => $"by the given key {integrity.SigningKeyId}",
        { SigningKeyId: "" } => "none",
        _ => $"by key {integrity.SigningKeyId} (it may be anyone's; give --public-key)",
    };

    /// <summary>They are read here, so that a private key that is given by mistake is never sent.</summary>
    private static IEnumerable<string> PublicKeysIn(string path)
    {
        const int MostLetters = 1 << 20;
        try
        {
            using var file = new StreamReader(InputFile.Open(path));
            char[] text = new char[MostLetters];
            return Signatures.PublicKeysIn(new string(text, 0, file.ReadBlock(text))).Select(Signatures.ToPem);
        }
        catch (FormatException failure)
        {
            throw new InputException(path, null, failure.Message);
        }
    }

    private static IEnumerable<(string, string)> Lead(Verdict integrity)
    {
        int inspections = integrity.Inspections.Count;
        string inspected = inspections > 0 ? $" and {Words.Count(inspections, "inspection")}" : "";
        string record = $"intact: {Words.Count(integrity.Events, "event")}{inspected} checked, "
            + $"{Words.Count(integrity.LayoutsSolved, integrity.DrillPlan is null ? "layout" : "plan")} solved again";
        return integrity.Assessment is { } assessment
            ? VerdictText.Facts(assessment, record)
            : [("NO VERDICT", "this server is too old to give one"), ("Record", record)];
    }

    // The archive's model goes to a store of its own, so the check neither relies on the user's data nor adds to it.
    private async Task<Verdict> VerifyFileAsync(string path, VerifyOptions options, CancellationToken cancellation)
    {
        await using Stream archive = InputFile.Open(path);
        UseScratchData();
        return await NamingTheFileAsync(
            path, async () => await (await ClientAsync()).VerifyExportAsync(archive, options, cancellation));
    }
}
