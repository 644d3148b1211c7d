using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;

namespace FixtureMesh.ModelStore.Witnessing;

/// <summary>
/// Keeps a note of each ledger's latest entry in witness/. Each note is a new file, so a backup that is copied over the
/// folder does not hide a later one. None is flushed, since a note that lags raises no false alarm.
/// </summary>
[Authorize(Access.Services)]
internal sealed class WitnessApi(ModelFolder folder) : WitnessService.WitnessServiceBase
{
    private const string Ending = ".note";

    private readonly string _path = Path.Combine(folder.Root, "witness");

    public override Task<GetWitnessResponse> GetWitness(GetWitnessRequest request, ServerCallContext context)
    {
        List<Note> notes = [.. ReadAll().OrderByDescending(note => note.Witness.Entries)];
        Note? latest = notes.Find(note => note.Witness.LedgerId == request.LedgerId)
            ?? notes.Find(note => note.Witness.StoreKey == request.StoreKey);
        return Task.FromResult(new GetWitnessResponse { Witness = latest?.Witness, IsCopy = latest?.IsCopy == true });
    }

    public override Task<PutWitnessResponse> PutWitness(PutWitnessRequest request, ServerCallContext context)
    {
        Witness witness = request.Witness ?? new();
        Refusal.Hash(witness.LedgerId, "witness.ledger_id");
        bool IsOutdated(Witness seen) => request.Replaces
            ? seen.LedgerId == witness.LedgerId || seen.StoreKey == witness.StoreKey
            : seen.LedgerId == witness.LedgerId && seen.Entries < witness.Entries;
        return Task.FromResult(StorageException.Guard(() =>
        {
            List<Note> outdated = ReadAll().FindAll(note => IsOutdated(note.Witness));
            Write(witness);
            outdated.ForEach(note => File.Delete(note.Path));
            return new PutWitnessResponse();
        }));
    }

    private void Write(Witness witness)
    {
        string draft = Path.Combine(Directory.CreateDirectory(_path).FullName, $"{Guid.NewGuid():N}");
        try
        {
            using (var file = new FileStream(draft, FileMode.CreateNew))
            {
                witness.BornTicks = BirthTime.TicksOf(draft);
                file.Write(witness.ToByteArray());
            }

            File.Move(draft, draft + Ending);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private List<Note> ReadAll() =>
        Directory.Exists(_path) ? [.. Directory.GetFiles(_path, "*" + Ending).Select(TryRead).OfType<Note>()] : [];

    /// <summary>Null if another writer has just removed it, or a power cut has spoilt it.</summary>
    private static Note? TryRead(string path)
    {
        try
        {
            long born = BirthTime.TicksOf(path);
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            Witness witness = Witness.Parser.ParseFrom(file);
            return new Note(path, witness, IsCopy: born != witness.BornTicks && born != 0);
        }
        catch (IOException)
        {
            return null;
        }
    }

    private sealed record Note(string Path, Witness Witness, bool IsCopy);
}
