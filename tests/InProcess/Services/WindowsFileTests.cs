using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Hosting;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.ModelStore.Storage;

namespace FixtureMesh.Tests.InProcess.Services;

public sealed class WindowsFileTests : IDisposable
{
    /// <summary>Two such matrices fit a cache of 1.2 MB, and three do not.</summary>
    private const int Size = 256;

    private readonly Scratch _data = new();

    public void Dispose() => _data.Dispose();

    [Theory]
    [InlineData("whole")]
    [InlineData("damaged")]
    public void Store_GivenAnArrayAgainWhileItIsDownloaded_HoldsItWholeAndLeavesNoDraft(string stored)
    {
        HashedFolder arrays = new ModelFolder(_data.Root, WindowsRules.Here()).Arrays;
        string id = arrays.Add("whole"u8);
        _data.Write($"arrays/{id}", stored);
        using var download = new StreamReader(arrays.Open(id)!);

        Assert.Equal(id, arrays.Add("whole"u8));

        Assert.Equal("whole"u8.ToArray(), arrays.Read(id));
        Assert.Equal(stored, download.ReadToEnd());
        Assert.Empty(Directory.GetFiles(_data["drafts"]));
    }

    [Fact]
    public void Cache_PastItsBudget_KeepsWhatIsMappedAndDropsTheNextOldest()
    {
        CacheFolder cache = NewCache();
        GuardedMatrix oldest = WriteAndMap(cache, "oldest")!;
        MapAndForget(cache, "idle");

        GuardedMatrix newest = WriteAndMap(cache, "newest")!;

        Assert.Equal(["newest.cache", "oldest.cache"], Directory.GetFiles(_data.Root).Select(Path.GetFileName).Order());
        Assert.Null(MatrixFile.Begin(cache, "fourth", Size));
        GC.KeepAlive((oldest, newest));
    }

    [Fact]
    public void Cache_WhenAnotherSolverHasMappedTheSameMatrixFirst_UsesThatOne()
    {
        CacheFolder cache = NewCache();
        using MatrixFile late = MatrixFile.Begin(cache, "same", Size)!;
        GuardedMatrix first = WriteAndMap(NewCache(), "same")!;

        Finish(late);

        Assert.NotNull(MatrixFile.Open(cache, "same", Size, threads: 1));
        GC.KeepAlive(first);
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static void MapAndForget(CacheFolder cache, string name) => Assert.NotNull(WriteAndMap(cache, name));

    private static GuardedMatrix? WriteAndMap(CacheFolder cache, string name)
    {
        using MatrixFile file = MatrixFile.Begin(cache, name, Size)!;
        Finish(file);
        return MatrixFile.Open(cache, name, Size, threads: 1);
    }

    private static void Finish(MatrixFile file)
    {
        for (int row = 0; row < Size; row++)
            file.WriteRow(row, new double[GuardedMatrix.BytesFor(Size) / Size / sizeof(double)]);
        file.Commit();
    }

    private CacheFolder NewCache() => new(
        Settings.FromEnvironment([new("DISK_CACHE", _data.Root), new("DISK_CACHE_MB", "1.2")])
            .With(TimeProvider.System, WindowsRules.Here()),
        TimeProvider.System);
}
