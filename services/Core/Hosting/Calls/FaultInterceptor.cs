using FixtureMesh.Hosting.Files;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Transport;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Turns the services' own exceptions into statuses, so that no handler has to.</summary>
internal sealed class FaultInterceptor(
    IEnumerable<IMeshService> services, MemoryGate memory, IHostApplicationLifetime lifetime, Settings settings)
    : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(context, () => continuation(request, context));

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, ServerCallContext context, ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(context, () => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context, ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        GuardAsync(context, async () =>
        {
            await continuation(request, responseStream, context);
            return true;
        });

    private async Task<T> GuardAsync<T>(ServerCallContext context, Func<Task<T>> handle)
    {
        if (RequestGuard.RefusalOf(context) is RpcException refusal)
            throw refusal;
        HttpContext http = context.GetHttpContext();
        if (IsFromAnotherService(http))
            Releases.RequireSame(http);
        try
        {
            return await handle();
        }
        catch (Exception failure) when (failure is not RpcException && StatusOf(failure) is Status status)
        {
            throw new RpcException(new Status(status.StatusCode, ShortText.ForStatus(status.Detail)));
        }
        catch (RpcException failure) when (failure.GetRpcStatus() is null)
        {
            throw new RpcException(
                new Status(failure.StatusCode, ShortText.ForStatus(failure.Status.Detail)), failure.Trailers);
        }
    }

    private static bool IsFromAnotherService(HttpContext http) => http.Connection.RemoteIpAddress is not null
        && (Authentication.IsService(http.User) || http.Request.Headers.ContainsKey(Peers.PodHeader));

    private Status? StatusOf(Exception failure) => failure switch
    {
        OperationCanceledException when lifetime.ApplicationStopping.IsCancellationRequested =>
            new Status(StatusCode.Unavailable, "the server is stopping; call again"),
        OperationCanceledException => new Status(StatusCode.Cancelled, "the call was cancelled"),
        OutOfMemoryException when memory.IsShared =>
            new Status(StatusCode.ResourceExhausted, "other work holds the memory that this needs; call again"),
        OutOfMemoryException => new Status(
            StatusCode.FailedPrecondition,
            $"this joint needs more memory than the {Memory.Bytes / Memory.Megabyte:N0} MB that the service has"),
        // An operator can make room while a caller waits. A command has nobody to wait for.
        _ when settings.IsServer && FullDisk.Caused(failure) => new Status(StatusCode.Unavailable, failure.Message),
        _ => services.Select(service => service.StatusOf(failure)).FirstOrDefault(status => status is not null),
    };
}
