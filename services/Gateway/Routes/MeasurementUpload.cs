using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace FixtureMesh.Gateway.Routes;

/// <summary>
/// Stores a joint with the gaps of uploaded tables, one for each interface, as the tool's --gaps does. A file's name is
/// only a label: its bytes wait under a name of the server's own, and the readers can open nothing else.
/// </summary>
internal sealed class MeasurementUpload(HttpContext http) : IDisposable
{
    /// <summary>Ten million points, the most that the readers take, fit in this as text.</summary>
    private const long MostBytes = 1L << 30;

    /// <summary>The memory that the readers take, for each byte of a file once it is unpacked.</summary>
    private const int MemoryPerByte = 12;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("fixturemesh-upload-");
    private readonly OrderedDictionary<string, string> _files = [];

    public static async Task StoreAsync(HttpContext http, FixtureMeshClient client)
    {
        string modelId = $"{http.Request.RouteValues["model"]}";
        CancellationToken cancellation = http.RequestAborted;
        await RequireSubmitterAsync(client, cancellation);
        Joint joint = (await client.Models.GetModelAsync(new() { ModelId = modelId }, cancellationToken: cancellation))
            .Joint;
        var options = new UploadOptions(http.Request.Query);
        options.Check();
        using var upload = new MeasurementUpload(http);
        await upload.ReceiveAsync();
        JointDraft draft = await Task.Run(() => upload.ReadAsync(modelId, joint, options), cancellation);
        draft.Upload.GapTables[0].Warnings.AddRange(options.Warnings());

        Model model = await draft.StoreAsync(client, null, cancellation);
        await http.Response.WriteAsJsonAsync(
            new { model.ModelId, draft.Joint.Samples, Warnings = draft.Measurements.Warnings() }, cancellation);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    /// <summary>
    /// A gateway with no key cannot read a token, and must not take a gigabyte from a caller who may not store it. So
    /// it sends an empty request that needs the same role. The API checks the token before it finds the request empty.
    /// </summary>
    private static async Task RequireSubmitterAsync(FixtureMeshClient client, CancellationToken cancellation)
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

    /// <summary>Its room is given back before the store needs its own, since one process may hold both.</summary>
    private async Task<JointDraft> ReadAsync(string modelId, Joint joint, UploadOptions options)
    {
        InputFile.Confine(new Confinement(_files, MostBytes, http.RequestAborted));
        long memory = MemoryPerByte * _files.Keys.Sum(InputFile.UnpackedSizeOf);
        if (Memory.Shortfall(memory) is string shortfall)
            throw Refusal.Of(StatusCode.FailedPrecondition, "gaps", shortfall);
        using IDisposable room =
            await http.RequestServices.GetRequiredService<MemoryGate>().ReserveAsync(memory, http.RequestAborted);
        return JointReader.FromStored(modelId, joint, options.For([.. _files.Keys]));
    }

    private async Task ReceiveAsync()
    {
        const string Form = "must be sent as multipart/form-data, with a file for each interface";
        string? boundary =
            HeaderUtilities.RemoveQuotes(http.Request.GetTypedHeaders().ContentType?.Boundary ?? "").Value;
        Refusal.Unless(boundary is { Length: > 0 and <= 70 }, "gaps", Form);
        Refusal.Unless(!(http.Request.ContentLength > MostBytes), "gaps", $"may be up to {MostBytes >> 30} GB");
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBytes;
        var parts = new MultipartReader(boundary, http.Request.Body);
        try
        {
            while (await parts.ReadNextSectionAsync(http.RequestAborted) is { } part)
                await KeepAsync(part.AsFileSection() ?? throw Refusal.Invalid("gaps", Form));
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw Refusal.Invalid("gaps", $"could not be received: {failure.Message}");
        }

        Refusal.Unless(_files.Count > 0, "gaps", Form);
    }

    private async Task KeepAsync(FileMultipartSection part)
    {
        Refusal.Unless(_files.Count < Limits.Interfaces, "gaps", $"may be up to {Limits.Interfaces} files");
        string name = part.FileName.Split('/', '\\')[^1];
        bool isUsable = name.Length > 0 && name.Length <= Limits.NameLength && !name.Any(char.IsControl);
        Refusal.Unless(isUsable, "gaps", $"each file needs a name of up to {Limits.NameLength} characters");

        // Two interfaces may have files of one name. A sample can be named after its file, so that part stays.
        string label = _files.ContainsKey(name) ? $"file {_files.Count + 1}/{name}" : name;
        _files[label] = Path.Combine(_folder.FullName, $"{_files.Count}");
        await using FileStream kept = File.Create(_files[label]);
        await part.Section.Body.CopyToAsync(kept, http.RequestAborted);
    }
}
