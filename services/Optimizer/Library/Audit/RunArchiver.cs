using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using FixtureMesh.History.Archives;
using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Writes a run and its model as an archive, and checks one.</summary>
internal sealed class RunArchiver(RunLog log, InspectionLog inspections, Peers peers, RunVerifier verifier)
{
    public async IAsyncEnumerable<byte[]> WriteAsync(RunSnapshot run, [EnumeratorCancellation] CancellationToken cancellation)
    {
        GetModelResponse model = await peers.Models.GetModelAsync(new GetModelRequest { ModelId = run.Started.Spec.ModelId }, cancellationToken: cancellation);
        yield return Archive.Heading;
        yield return Archive.Frame(model.MatrixChecks.Corruption() is string corruption
            ? new ArchiveRecord { Corruption = corruption }
            : new ArchiveRecord { Soundness = model.MatrixChecks.Worst() });
        yield return Archive.Frame(new ArchiveRecord { Manifest = model.Manifest });
        foreach ((string id, _, long values) in model.Joint.StoredArrays())
        {
            yield return Archive.Frame(new ArchiveRecord { ArrayBytes = values * sizeof(double) });
            using var call = peers.Models.DownloadArray(new DownloadArrayRequest { ArrayId = id }, cancellationToken: cancellation);
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            await foreach (DownloadArrayResponse chunk in call.ResponseStream.ReadAllAsync(cancellation))
            {
                hash.AppendData(chunk.Data.Span);
                yield return Archive.Frame(new ArchiveRecord { ArrayChunk = chunk.Data });
            }

            ArrayTransfer.RequireHash(id, hash);
        }

        await foreach (ChainedEvent next in log.ReadAsync(run.RunId, 0, follow: false, cancellation))
            yield return Archive.Frame(new ArchiveRecord { Event = next.Sealed.ToByteString() });
        foreach (SealedInspection inspection in await inspections.ReadAsync(run.RunId, cancellation))
            yield return Archive.Frame(new ArchiveRecord { Inspection = inspection.Sealed.ToByteString() });
        yield return Archive.Frame(new ArchiveRecord { End = true });
    }

    /// <param name="offered">Is filled with what the archive holds.</param>
    public async Task<Verdict> VerifyAsync(
        Stream archive, ArchiveContents offered, VerifyOptions options, CancellationToken cancellation)
    {
        string? doubt = null;
        Verdict verdict = await verifier.VerifyArchivedAsync(EventsAsync(), offered, options, cancellation);
        if (doubt is not null)
            verdict.Warnings.Add(doubt);
        return verdict;

        async IAsyncEnumerable<ReadOnlyMemory<byte>> EventsAsync()
        {
            await using IAsyncEnumerator<ArchiveRecord> records = Archive.ReadAsync(archive, cancellation).GetAsyncEnumerator(cancellation);
            doubt = await ReadSoundnessAsync(records);
            offered.ModelId = await StoreModelAsync(records, cancellation);
            while (await records.MoveNextAsync())
            {
                if (records.Current.HasInspection && offered.Inspections.Count < Limits.InspectionsOfARun)
                {
                    offered.Inspections.Add(records.Current.Inspection.Memory);
                    continue;
                }

                if (!records.Current.HasEvent || offered.Inspections.Count > 0)
                    throw Damaged("something else stands among its events");
                await (offered.TakeEvent?.Invoke(records.Current.Event.Memory, cancellation) ?? Task.CompletedTask);
                yield return records.Current.Event.Memory;
            }
        }
    }

    private static UnreadableHistoryException Damaged(string how) => new($"the archive is damaged: {how}");

    /// <summary>Reads up to the manifest. Returns why the model's matrices may be corrupt, or null.</summary>
    private static async Task<string?> ReadSoundnessAsync(IAsyncEnumerator<ArchiveRecord> records)
    {
        ArchiveRecord first = await records.MoveNextAsync() ? records.Current : new();
        if (first.HasCorruption)
            throw new AuditFault(0, first.Corruption);
        if (first.HasManifest)
        {
            return "the archive was written by release 1.0, which could store a corrupt matrix, and cannot show "
                + "whether it did; run 'fixturemesh recheck' on the store that made it, and export the run again";
        }

        bool isKnown = first.Soundness is Soundness.Sound or Soundness.Given or Soundness.Unchecked;
        if (!isKnown || !await records.MoveNextAsync())
            throw Damaged("it does not begin with a model");
        return first.Soundness == Soundness.Unchecked
            ? "a matrix of its model was stored by release 1.0, and was not checked when the run was exported"
            : null;
    }

    /// <summary>Every array must be in the archive itself, even if the store has it already.</summary>
    private async Task<string> StoreModelAsync(IAsyncEnumerator<ArchiveRecord> records, CancellationToken cancellation)
    {
        try
        {
            ByteString manifest = records.Current.Manifest;
            Joint joint = ModelManifest.Parser.ParseFrom(manifest).Joint ?? throw Damaged("it does not begin with a model");
            if (joint.Parts.Count > Limits.Parts || joint.Interfaces.Count > Limits.Interfaces
                || !joint.HasSoundCovers())
                throw Damaged("its model's parts make no stack");
            foreach ((string id, _, long values) in joint.StoredArrays())
            {
                if (await UploadAsync(records, values * sizeof(double), cancellation) != id)
                    throw new AuditFault(0, $"the archive's array {id} does not match its hash, so the model was changed");
            }

            CreateModelRequest request = new CreateModelRequest { Joint = joint, Exact = true }.ForSending();
            using var call = peers.Models.CreateModel(request, cancellationToken: cancellation);
            string stored = (await call.ResponseStream.ReadAllAsync(cancellation).LastAsync(cancellation)).Model.ModelId;
            return stored == Hashes.Of(manifest.Span) ? stored : throw new AuditFault(0, "the archive's manifest is not one that a model store wrote");
        }
        catch (RpcException loss) when (loss.StatusCode == StatusCode.DataLoss)
        {
            throw new AuditFault(0, loss.Status.Detail);
        }
        catch (Exception failure) when (failure is InvalidProtocolBufferException or RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound })
        {
            throw Damaged($"its model cannot be used: {(failure as RpcException)?.Status.Detail ?? failure.Message}");
        }
    }

    private async Task<string> UploadAsync(IAsyncEnumerator<ArchiveRecord> records, long bytes, CancellationToken cancellation)
    {
        if (!await records.MoveNextAsync() || records.Current.ArrayBytes != bytes)
            throw Damaged("an array of its model is missing, or has the wrong size");
        return await peers.Models.UploadArrayAsync(bytes, ChunksAsync(), cancellation);

        async IAsyncEnumerable<ByteString> ChunksAsync()
        {
            for (long read = 0; read < bytes; read += records.Current.ArrayChunk.Length)
                yield return await records.MoveNextAsync() && records.Current.HasArrayChunk
                    ? records.Current.ArrayChunk
                    : throw Damaged("an array of its model is cut short");
        }
    }
}
