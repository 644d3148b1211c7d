using FixtureMesh.History.Inspections;
using FixtureMesh.History.Runs;
using FixtureMesh.V1;

namespace FixtureMesh.History.Ledgers;

/// <summary>The run's events are in an archive, and not in the store.</summary>
public sealed class RetiredRunException(string runId, Retirement retirement) : Exception(
    $"run {runId} was retired on {retirement.Time.ToDateTime():yyyy-MM-dd} into the archive "
    + $"{retirement.ArchiveName}; 'fixturemesh import' brings it back");

/// <summary>All that the ledger says of one run. It may lag behind the run, but is never ahead of it.</summary>
/// <param name="Entries">Oldest first.</param>
public sealed record Dossier(string RunId, IReadOnlyList<SealedEntry> Entries)
{
    private const string Remedy = "restore it from a backup, or import its archive";

    /// <summary>The first one counts. A second is that of a run which took the id while the index lacked it.</summary>
    public RunEntered? Ended => All(entry => entry.Ended).FirstOrDefault();

    /// <summary>The run at its end, or else at its start. Null if the ledger does not know it.</summary>
    public RunEntered? Entered => Ended ?? All(entry => entry.Begun).FirstOrDefault();

    public List<InspectionEntered> Inspections => [.. All(entry => entry.Inspected)];

    /// <summary>What is left of the run while it is retired.</summary>
    public Run? Retired =>
        Entries.LastOrDefault(each => each.Entry is { Retired: not null } or { Imported: not null })
            ?.Entry.Retired?.Brief;

    /// <summary>
    /// Where its events are. EventStoreDB cannot begin a deleted stream again, so an import takes a new one.
    /// </summary>
    public string Stream => All(entry => entry.Imported).LastOrDefault()?.Stream ?? FirstStreamOf(RunId);

    public static string FirstStreamOf(string runId) => "run-" + runId;

    /// <exception cref="RetiredRunException">It is.</exception>
    public void RequireNotRetired()
    {
        if (Retired is Run retired)
            throw new RetiredRunException(RunId, retired.Retirement);
    }

    /// <summary>Checks that what the store holds under this id is the run that was entered.</summary>
    /// <param name="first">Null, like <paramref name="head"/>, if the store holds no event.</param>
    public void RequireRun(ChainedEvent? first, ChainedEvent? head)
    {
        if (Entered is not RunEntered entered)
            return;

        string? problem = (first, head) switch
        {
            (null, _) or (_, null) => "is lost: the ledger has it, but its events are gone",
            _ when first.Hash != entered.FirstHash => "was replaced: its request is not the one in the ledger",
            _ when Ended is null || head.Hash == Ended.Brief.HeadHash => null,
            _ when head.Event.Finished is null => "has lost its end: the ledger says that it had ended",
            _ => "was replaced: its receipt is not the one in the ledger",
        };
        if (problem is not null)
            throw new UnreadableHistoryException($"run {RunId} {problem}; {Remedy}");
    }

    /// <summary>Checks that the store holds the last inspection that was entered. Its hash fixes the others.</summary>
    /// <param name="stored">The one that the store holds in that place.</param>
    public void RequireLastInspection(SealedInspection? stored)
    {
        if (Inspections is not [.., InspectionEntered last] || stored?.Hash == last.Hash)
            return;

        string problem = stored is null
            ? "is lost: the ledger has it, but the store does not"
            : "was replaced: it is not the one in the ledger";
        throw new UnreadableHistoryException($"inspection {last.InspectionId} {problem}; {Remedy}");
    }

    private IEnumerable<T> All<T>(Func<LedgerEntry, T?> kind)
        where T : class => Entries.Select(each => kind(each.Entry)).OfType<T>();
}
