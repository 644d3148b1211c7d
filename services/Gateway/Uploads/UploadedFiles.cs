using FixtureMesh.Formats;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Files;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace FixtureMesh.Gateway.Uploads;

/// <summary>
/// The files of one request. A file's name is only a label: its bytes wait under a name of the server's own, and the
/// readers can open nothing else.
/// </summary>
/// <param name="field">What a refusal calls the files.</param>
internal sealed class UploadedFiles(HttpContext http, string field) : IDisposable
{
    /// <summary>Ten million points, the most that the readers take, fit in this as text.</summary>
    public const long MostBytes = 1L << 30;

    /// <summary>The memory that the readers take, for each byte of a file once it is unpacked.</summary>
    private const int MemoryPerByte = 12;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("fixturemesh-upload-");
    private readonly OrderedDictionary<string, string> _paths = [];
    private int _written;

    public IReadOnlyList<string> Names => _paths.Keys;

    /// <summary>
    /// A gateway with no key cannot read a token, and must not take a gigabyte from a caller who may not store it. So
    /// it sends an empty request that needs the same role. The API checks the token before it finds the request empty.
    /// </summary>
    public static async Task RequireSubmitterAsync(FixtureMeshClient client, CancellationToken cancellation)
    {
        try
        {
            await client.Models.ReplaceGapsAsync(new ReplaceGapsRequest(), cancellationToken: cancellation);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            // The token has passed.
        }
    }

    /// <summary>The name that a table was sent under, without its folders.</summary>
    public static string LabelOf(string sent, string field)
    {
        string name = sent.Split('/', '\\')[^1];
        bool isUsable = name.Length > 0 && name.Length <= Limits.NameLength && !name.Any(char.IsControl);
        Refusal.Unless(isUsable, field, $"each file needs a name of up to {Limits.NameLength} characters");
        return name;
    }

    /// <param name="form">What the form must hold, for a refusal.</param>
    /// <param name="nameOf">Checks the name that the next file was sent under, and gives the one to keep it by.</param>
    public async Task ReceiveAsync(string form, Func<string, string> nameOf)
    {
        string expected = $"must be sent as multipart/form-data, with {form}";
        string? boundary =
            HeaderUtilities.RemoveQuotes(http.Request.GetTypedHeaders().ContentType?.Boundary ?? "").Value;
        Refusal.Unless(boundary is { Length: > 0 and <= 70 }, field, expected);
        Refusal.Unless(!(http.Request.ContentLength > MostBytes), field, $"may be up to {MostBytes >> 30} GB");
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBytes;
        var parts = new MultipartReader(boundary, http.Request.Body);
        try
        {
            while (await parts.ReadNextSectionAsync(http.RequestAborted) is { } part)
            {
                FileMultipartSection file = part.AsFileSection() ?? throw Refusal.Invalid(field, expected);
                await AddAsync(nameOf(file.FileName), part.Body);
            }
        }
        catch (IOException failure) when (FullDisk.Caused(failure))
        {
            throw new RpcException(new Status(StatusCode.Unavailable, "the gateway's disk is full"));
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw Refusal.Invalid(field, $"could not be received: {failure.Message}");
        }

        Refusal.Unless(_paths.Count > 0, field, expected);
    }

    public async Task AddAsync(string name, Stream content)
    {
        Refusal.Unless(!_paths.ContainsKey(name), field, $"two files are called {InputException.Quote(name)}");
        _paths[name] = Path.Combine(_folder.FullName, $"{_written++}");
        await using FileStream kept = File.Create(_paths[name]);
        await content.CopyToAsync(kept, http.RequestAborted);
    }

    /// <summary>Opens a file, and takes it from among those that a reader can open.</summary>
    public FileStream TakeOut(string name)
    {
        _paths.Remove(name, out string? path);
        return File.OpenRead(path!);
    }

    /// <summary>The room is given back before the store needs its own, since one process may hold both.</summary>
    public Task<T> ReadAsync<T>(Func<T> read) => Task.Run(async () =>
    {
        InputFile.Confine(new Confinement(_paths, MostBytes, http.RequestAborted));
        long memory = MemoryPerByte * _paths.Keys.Sum(InputFile.UnpackedSizeOf);
        if (Memory.Shortfall(memory) is string shortfall)
            throw Refusal.Of(StatusCode.FailedPrecondition, field, shortfall);
        using IDisposable room =
            await http.RequestServices.GetRequiredService<MemoryGate>().ReserveAsync(memory, http.RequestAborted);
        return read();
    });

    public void Dispose() => _folder.Delete(recursive: true);
}
