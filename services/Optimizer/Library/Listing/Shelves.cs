using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using FixtureMesh.History.Stores;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>
/// Says which blocks of the index a search must open, so that it does not slow down as the store grows. A shelf is 32
/// blocks. Its terms (labels, models, joints and templates) are hashed into 64 streams, and a search reads just one of
/// those for each term. Whatever is missing or damaged means that every block is opened.
/// </summary>
internal sealed class Shelves(IEventStore store)
{
    public const int Blocks = 32;

    private const string Stream = "runs-shelves-1";
    private const int Buckets = 64, ChecksumBytes = 8;

    public Task<long> CountAsync(CancellationToken cancellation) => store.CountAsync(Stream, cancellation);

    /// <summary>The heading goes last, so a shelf counts only once all its terms are stored.</summary>
    public async Task AddAsync(long shelf, IReadOnlyList<IReadOnlyList<Run>> blocks, CancellationToken cancellation)
    {
        var summaries =
            (from block in blocks.Index() from run in block.Item select (Bit: 1u << block.Index, Run: run)).ToList();
        var known = summaries.FindAll(each => each.Run.Spec is not null);
        ILookup<uint, Posting> postings = known
            .SelectMany(each => TermsOf(each.Run), (each, term) => new Posting(HashOf(term), each.Bit))
            .GroupBy(posting => posting.Term, posting => posting.Blocks, (term, bits) => new Posting(term, Union(bits)))
            .ToLookup(posting => posting.Term % Buckets);
        for (uint bucket = 0; bucket < Buckets; bucket++)
            await AppendAsync($"{Stream}-{bucket}", shelf, postings[bucket].ToArray(), cancellation);

        long[] starts = [.. known.Select(each => each.Run.StartTime.Seconds).DefaultIfEmpty()];
        var heading = new Heading(
            starts.Min(),
            starts.Max() + 1,
            Unknown: Union(summaries.Where(each => each.Run.Spec is null).Select(each => each.Bit)),
            Unfinished: Union(summaries.Where(each => !each.Run.IsFinal()).Select(each => each.Bit)));
        await AppendAsync(Stream, shelf, [heading], cancellation);
    }

    /// <summary>For each shelf, a bit for every block that may hold a run that the request keeps.</summary>
    public async Task<Func<long, uint>> BlocksForAsync(ListRunsRequest request, CancellationToken cancellation)
    {
        uint[] terms = [.. TermsOf(request).Select(HashOf)];
        if (terms.Length == 0 && request is { Since: null, Until: null })
            return _ => uint.MaxValue;

        Dictionary<long, byte[]> headings = await ReadAsync(Stream, cancellation);
        List<(uint Term, Dictionary<long, byte[]> Bucket)> sought = [];
        foreach (uint term in terms)
            sought.Add((term, await ReadAsync($"{Stream}-{term % Buckets}", cancellation)));

        return shelf =>
        {
            if (Unpack<Heading>(headings, shelf) is not [Heading heading])
                return uint.MaxValue;
            bool isInTime = !(request.Since?.Seconds > heading.Latest || request.Until?.Seconds < heading.Earliest);
            uint withTerms =
                sought.Aggregate(uint.MaxValue, (all, each) => all & BlocksWith(each.Term, each.Bucket, shelf));
            return heading.Unknown | (isInTime ? withTerms : 0);
        };
    }

    /// <summary>The same for the runs that had not ended when they were indexed.</summary>
    public async Task<Func<long, uint>> UnfinishedBlocksAsync(CancellationToken cancellation)
    {
        Dictionary<long, byte[]> headings = await ReadAsync(Stream, cancellation);
        return shelf => Unpack<Heading>(headings, shelf) is [Heading heading] ? heading.Unfinished : uint.MaxValue;
    }

    private static IEnumerable<string> TermsOf(Run run) =>
    [
        .. TermsOf(Labels.Pairs(run.Spec.Labels), run.Spec.ModelId, run.JointName, run.Spec.Template?.Name ?? ""),
        .. TermsOf([], run.BaseModelId, "", ""),
    ];

    private static IEnumerable<string> TermsOf(ListRunsRequest request) =>
        TermsOf(request.Labels, request.ModelId, request.JointName, request.Template);

    private static IEnumerable<string> TermsOf(
        IEnumerable<string> labels, string modelId, string joint, string template)
    {
        (string Kind, string Text)[] terms =
            [.. labels.Select(label => ("label", label)), ("model", modelId), ("joint", joint), ("template", template)];
        return terms.Where(term => term.Text.Length > 0).Select(term => $"{term.Kind} {term.Text}");
    }

    private static uint HashOf(string term) => BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(term)));

    private static uint Union(IEnumerable<uint> blocks) => blocks.Aggregate(0u, (all, some) => all | some);

    private static uint BlocksWith(uint term, Dictionary<long, byte[]> bucket, long shelf) =>
        Unpack<Posting>(bucket, shelf) is Posting[] postings
            ? Array.Find(postings, posting => posting.Term == term).Blocks
            : uint.MaxValue;

    private static byte[] ChecksumOf(ReadOnlySpan<byte> items, long shelf) =>
        SHA256.HashData([.. BitConverter.GetBytes(shelf), .. items])[..ChecksumBytes];

    private static T[]? Unpack<T>(Dictionary<long, byte[]> stored, long shelf)
        where T : struct
    {
        if (stored.GetValueOrDefault(shelf) is not { Length: >= ChecksumBytes } packed)
            return null;
        ReadOnlySpan<byte> items = packed.AsSpan(ChecksumBytes);
        bool isWhole = packed.AsSpan().StartsWith(ChecksumOf(items, shelf));
        return isWhole ? MemoryMarshal.Cast<byte, T>(items).ToArray() : null;
    }

    private Task<bool> AppendAsync<T>(string stream, long shelf, T[] items, CancellationToken cancellation)
        where T : struct
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(items.AsSpan());
        return store.AppendAsync(stream, shelf, [new("Shelf", [.. ChecksumOf(bytes, shelf), .. bytes])], cancellation);
    }

    private ValueTask<Dictionary<long, byte[]>> ReadAsync(string stream, CancellationToken cancellation) => store
        .ReadAllAsync(stream, 0, follow: false, cancellation)
        .ToDictionaryAsync(stored => stored.Position, stored => stored.Data, cancellationToken: cancellation);

    private readonly record struct Posting(uint Term, uint Blocks);

    /// <param name="Earliest">Like <paramref name="Latest"/>, a bound on the runs' starts, in Unix seconds.</param>
    /// <param name="Unknown">The blocks with a run of which only the id is known.</param>
    private readonly record struct Heading(long Earliest, long Latest, uint Unknown, uint Unfinished);
}
