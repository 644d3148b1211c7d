using System.Text;
using FixtureMesh.History.Runs;
using FixtureMesh.V1;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace FixtureMesh.Tests.Support;

/// <summary>
/// Edits a SQLite history as someone with write access would. It also removes the run from the ledger's index, which
/// would otherwise give every forgery away and so hide a check that fails to.
/// </summary>
internal static class Forgery
{
    /// <summary>Stores events with every hash and link made to fit again.</summary>
    public static void Store(string database, IEnumerable<RunEvent> events, Signer? signer = null)
    {
        AwaitTheLedger(database, events.First().RunId);
        using SqliteConnection connection = Sql.Open(database);
        using SqliteTransaction all = connection.BeginTransaction();
        ChainedEvent? head = null;
        foreach (RunEvent happened in events)
        {
            head = ChainedEvent.Seal(happened, head, signer);
            Put(connection, happened, head.Sealed.Hash, head.Sealed.Signature);
        }

        all.Commit();
    }

    /// <summary>Stores one event under a hash of the forger's choice.</summary>
    public static void Put(string database, RunEvent happened, ByteString hash, ByteString? signature = null)
    {
        AwaitTheLedger(database, happened.RunId);
        using SqliteConnection connection = Sql.Open(database);
        Put(connection, happened, hash, signature ?? ByteString.Empty);
    }

    /// <summary>The stream of the ledger's copies for a run.</summary>
    public static string DossierOf(string runId) => "ledger-run-" + Hashes.Of(Encoding.UTF8.GetBytes(runId))[..32];

    public static ByteString HashOf(RunEvent happened) =>
        ByteString.CopyFrom(System.Security.Cryptography.SHA256.HashData(happened.ToByteArray()));

    /// <summary>A run's end enters the ledger just after its watchers have it, and would put the index back.</summary>
    private static void AwaitTheLedger(string database, string runId) => SpinWait.SpinUntil(
        () => Sql.Count(database, $"events WHERE stream = '{DossierOf(runId)}'") != 1
            || Sql.Count(database, $"events WHERE stream = 'run-{runId}' AND type = 'Finished'") == 0,
        TimeSpan.FromSeconds(5));

    private static void Put(SqliteConnection connection, RunEvent happened, ByteString hash, ByteString signature) =>
        Sql.Execute(
            connection,
            $"DELETE FROM events WHERE stream = '{DossierOf(happened.RunId)}'; "
            + $"UPDATE events SET data = @data WHERE stream = 'run-{happened.RunId}' AND position = "
            + $"{happened.Sequence}",
            new SealedEvent { Body = happened.ToByteString(), Hash = hash, Signature = signature }.ToByteArray());
}
