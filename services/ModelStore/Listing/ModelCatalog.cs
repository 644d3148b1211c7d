using FixtureMesh.Hosting.Files;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using Microsoft.Data.Sqlite;

namespace FixtureMesh.ModelStore.Listing;

/// <summary>
/// Knows the models in order, so that a listing reads only its own page. It is made from the folder when it is first
/// asked, and again whenever something else has changed the folder, such as an older release or a restore.
/// </summary>
internal sealed class ModelCatalog(ModelFolder folder) : IDisposable
{
    private const int ModelsPerCommit = 500, Corrupt = 11, NotADatabase = 26;
    private const string InMemory = ":memory:";

    private readonly Lock _reading = new(), _using = new();
    private string _source = Path.Combine(folder.Root, "catalog.db");
    private CatalogTables? _tables;

    /// <summary>Stores a model. No trouble with the catalog keeps it from being stored.</summary>
    public Model Add(Joint prepared) => folder.Add(prepared, (modelId, write) =>
    {
        bool isWritten = false;
        try
        {
            if (_tables is not null || File.Exists(_source))
                Use(tables => Record(tables, modelId, WriteOnce));
        }
        catch (SqliteException)
        {
            // The next listing finds that the folder has changed.
        }

        WriteOnce();

        void WriteOnce()
        {
            if (!isWritten)
                write();
            isWritten = true;
        }
    });

    /// <summary>Asks the tables, once they are up to date.</summary>
    public T Ask<T>(Func<CatalogTables, T> question, CancellationToken cancellation)
    {
        lock (_reading)
        {
            for (int failures = 0; ; failures++)
            {
                try
                {
                    ReadFolder(cancellation);
                    return Use(question);
                }
                catch (SqliteException failure) when (_source != InMemory)
                {
                    StartAnew(isDamaged: failures == 0 && failure.SqliteErrorCode is Corrupt or NotADatabase);
                }
            }
        }
    }

    public void Dispose()
    {
        lock (_using)
        {
            _tables?.Dispose();
            _tables = null;
        }
    }

    /// <summary>The transaction keeps other processes from changing the folder meanwhile.</summary>
    private bool Record(CatalogTables tables, string modelId, Action write)
    {
        using SqliteTransaction all = tables.Begin();
        DateTime before = folder.ChangeTime;
        write();
        tables.Follow(before, folder.ChangeTime);
        tables.Put(folder.Describe(modelId));
        all.Commit();
        return true;
    }

    /// <summary>
    /// It commits in pieces, so that models can be stored meanwhile, and an interrupted reading is kept.
    /// </summary>
    private void ReadFolder(CancellationToken cancellation)
    {
        if (Use(tables => tables.IsWholeAt(folder.ChangeTime)))
            return;

        Change(tables => tables.BeginReading(folder.ChangeTime));
        HashSet<string> unseen = [.. Use(tables => tables.IdsAfter("", int.MaxValue))];
        foreach (string[] ids in folder.ModelIds().Where(id => !unseen.Remove(id)).Chunk(ModelsPerCommit))
        {
            cancellation.ThrowIfCancellationRequested();
            Model[] found = [.. ids.AsParallel().Select(folder.Describe)];
            Change(tables => Array.ForEach(found, tables.Put));
        }

        foreach (string[] gone in unseen.Chunk(ModelsPerCommit))
            Change(tables => Array.ForEach(gone, tables.Remove));
        Change(tables => tables.EndReading());
    }

    /// <summary>A damaged catalog is made again. In a folder that cannot be written, it is kept in memory.</summary>
    private void StartAnew(bool isDamaged)
    {
        lock (_using)
        {
            Dispose();
            if (!isDamaged || !TryDelete())
                _source = InMemory;
        }
    }

    private bool TryDelete() =>
        Array.TrueForAll([_source, _source + "-wal", _source + "-shm"], FileLayer.OfTheSystem.TryDelete);

    private void Change(Action<CatalogTables> change) => Use(tables =>
    {
        using SqliteTransaction all = tables.Begin();
        change(tables);
        all.Commit();
        return true;
    });

    private T Use<T>(Func<CatalogTables, T> work)
    {
        lock (_using)
            return work(_tables ??= new CatalogTables(_source));
    }
}
