using System.IO.Hashing;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using System.Text;
using FixtureMesh.Mechanics.Algebra;
using Microsoft.Win32.SafeHandles;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// A matrix in the cache, laid out as the solver uses it: its padded rows, then a checksum of its name and every row.
/// So a file that was torn by a crash, damaged on disk or put in another's place is never used.
/// </summary>
internal sealed class MatrixFile : IDisposable
{
    private const int ChecksumBytes = 16, RowsAtOnce = 64;

    private readonly CacheFolder.Draft _draft;
    private readonly string _name;
    private readonly ulong[] _rowHashes;

    private MatrixFile(CacheFolder.Draft draft, string name, int size) =>
        (_draft, _name, _rowHashes) = (draft, name, new ulong[size]);

    /// <summary>Begins to write a matrix. Returns null if the cache has no room for it.</summary>
    public static MatrixFile? Begin(CacheFolder folder, string name, int size) =>
        folder.Begin(name, GuardedMatrix.BytesFor(size) + ChecksumBytes) is { } draft ? new(draft, name, size) : null;

    /// <summary>Maps a matrix, and checks all of it. Returns null if it is not there, or not whole.</summary>
    public static GuardedMatrix? Open(CacheFolder folder, string name, int size, int threads)
    {
        long bytes = GuardedMatrix.BytesFor(size);
        using SafeFileHandle? file = folder.Open(name, bytes + ChecksumBytes);
        if (file is null)
            return null;
        byte[] stored = new byte[ChecksumBytes];
        RandomAccess.Read(file, stored, bytes);

        const MemoryMappedFileAccess ReadOnly = MemoryMappedFileAccess.Read;
        using var map =
            MemoryMappedFile.CreateFromFile(file, null, 0, ReadOnly, HandleInheritability.None, leaveOpen: true);
        using MemoryMappedViewAccessor view = map.CreateViewAccessor(0, bytes, ReadOnly);
        var matrix = new GuardedMatrix(size, view.SafeMemoryMappedViewHandle);
        return Checksum(name, HashRows(matrix, threads)).SequenceEqual(stored) ? matrix : null;
    }

    /// <param name="values">The row with its padding.</param>
    public void WriteRow(int row, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        _rowHashes[row] = XxHash3.HashToUInt64(bytes);
        _draft.Write((long)row * bytes.Length, bytes);
    }

    public void Commit()
    {
        _draft.Write(GuardedMatrix.BytesFor(_rowHashes.Length), Checksum(_name, _rowHashes));
        _draft.Commit();
    }

    public void Dispose() => _draft.Dispose();

    private static ulong[] HashRows(GuardedMatrix matrix, int threads)
    {
        ulong[] hashes = new ulong[matrix.Size];
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
        Parallel.ForEach(Enumerable.Range(0, matrix.Size).Chunk(RowsAtOnce), options, rows =>
        {
            double[] values = new double[matrix.Stride];
            foreach (int row in rows)
            {
                matrix.CopyRow(row, 0, values);
                hashes[row] = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values.AsSpan()));
            }
        });
        return hashes;
    }

    private static byte[] Checksum(string name, ulong[] rowHashes) =>
        XxHash128.Hash([.. Encoding.ASCII.GetBytes(name), .. MemoryMarshal.AsBytes(rowHashes.AsSpan())]);
}
