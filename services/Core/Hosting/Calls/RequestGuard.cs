using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace FixtureMesh.Hosting.Calls;

/// <summary>
/// Sizes each request with a <see cref="RequestSizer"/> before parsing, and admits it by its memory. A request that is
/// refused goes on empty, and <see cref="FaultInterceptor"/> answers it in the caller's own protocol.
/// </summary>
internal sealed class RequestGuard
{
    /// <summary>A gRPC message starts with whether it is compressed, and its length.</summary>
    private const int Heading = 5;

    private static readonly Dictionary<string, MessageDescriptor> RequestsByPath = ApiServices.All
        .SelectMany(service => service.Methods)
        .Where(method => !method.IsClientStreaming)
        .ToDictionary(
            method => $"/{method.Service.FullName}/{method.Name}", method => method.InputType,
            StringComparer.OrdinalIgnoreCase);

    private readonly MemoryGate _gate = new(Memory.Bytes / 8);

    public static RpcException? RefusalOf(ServerCallContext context) =>
        context.GetHttpContext().Features.Get<RpcException>();

    public async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var sizer = new RequestSizer();
        bool isGrpc =
            RequestsByPath.TryGetValue(http.Request.Path.Value?.TrimEnd('/') ?? "", out MessageDescriptor? type);
        type ??= JsonRequestOf(http);
        if (type is null)
        {
            await next(http);
            return;
        }

        byte[] body;
        try
        {
            body = await ReadAsync(http);
            if (isGrpc)
                sizer.CountWire(MessageIn(body, http.Request), type);
            else
                CountJson(sizer, body, type, http);
            if (Memory.Shortfall(2 * sizer.Bytes) is string shortfall)
                throw Refusal.Of(StatusCode.FailedPrecondition, "request", shortfall);
        }
        catch (RpcException refusal)
        {
            http.Features.Set(refusal);
            body = isGrpc ? new byte[Heading] : EncodingOf(http.Request).GetBytes("{}");
            sizer = new RequestSizer();
        }

        using IDisposable room = await _gate.ReserveAsync(sizer.Bytes, http.RequestAborted);
        if (isGrpc)
            http.Features.Set<IRequestBodyPipeFeature>(
                new ReadBody(PipeReader.Create(new ReadOnlySequence<byte>(body))));
        else
            http.Request.Body = new MemoryStream(body);
        await next(http);
    }

    private static MessageDescriptor? JsonRequestOf(HttpContext http) =>
        http.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>()?.MethodDescriptor.InputType;

    private static void CountJson(RequestSizer sizer, byte[] body, MessageDescriptor type, HttpContext http)
    {
        var unknown = new UnknownFields(type);
        bool hasBody = HttpMethods.IsPost(http.Request.Method);
        unknown.JudgeQuery(http.Request.Query, areBound: !hasBody);
        if (hasBody)
            sizer.CountJson(AsUtf8(body, http.Request), type, unknown);
        unknown.Announce(http);
    }

    private static RpcException TooLarge() =>
        Refusal.Invalid("request", $"must be at most {Limits.MessageBytes >> 20} MB; upload large arrays on their own");

    private static async Task<byte[]> ReadAsync(HttpContext http)
    {
        if (http.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } kestrels)
            kestrels.MaxRequestBodySize = null;
        PipeReader reader = http.Request.BodyReader;
        ReadResult read = await reader.ReadAtLeastAsync(Limits.MessageBytes + Heading + 1, http.RequestAborted);
        byte[]? body = read.Buffer.Length <= Limits.MessageBytes + Heading ? read.Buffer.ToArray() : null;
        reader.AdvanceTo(read.Buffer.End);
        return body ?? throw TooLarge();
    }

    private static ReadOnlySpan<byte> MessageIn(byte[] body, HttpRequest request)
    {
        if (body.Length < Heading)
            return [];
        int length = (int)Math.Min(BinaryPrimitives.ReadUInt32BigEndian(body.AsSpan(1)), body.Length - Heading);
        if (body[0] == 0)
            return body.AsSpan(Heading, length);

        var packed = new MemoryStream(body, Heading, length);
        using Stream plain = request.Headers["grpc-encoding"] == "deflate"
            ? new ZLibStream(packed, CompressionMode.Decompress)
            : new GZipStream(packed, CompressionMode.Decompress);
        return Unpack(plain);
    }

    private static ReadOnlySpan<byte> Unpack(Stream plain)
    {
        var unpacked = new ArrayBufferWriter<byte>();
        try
        {
            for (int count; (count = plain.Read(unpacked.GetSpan(1 << 16))) > 0;)
                unpacked.Advance(unpacked.WrittenCount + count <= Limits.MessageBytes ? count : throw TooLarge());
            return unpacked.WrittenSpan;
        }
        catch (InvalidDataException)
        {
            throw Refusal.Invalid("request", "is compressed in a way that cannot be read; use gzip");
        }
    }

    private static Encoding EncodingOf(HttpRequest request) =>
        request.GetTypedHeaders().ContentType?.Encoding ?? Encoding.UTF8;

    private static byte[] AsUtf8(byte[] body, HttpRequest request) =>
        EncodingOf(request) is not UTF8Encoding and var other ? Encoding.Convert(other, Encoding.UTF8, body) : body;

    private sealed record ReadBody(PipeReader Reader) : IRequestBodyPipeFeature;
}
