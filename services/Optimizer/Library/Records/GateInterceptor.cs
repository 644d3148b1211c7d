using Grpc.Core;
using Grpc.Core.Interceptors;

namespace FixtureMesh.Optimizer.Records;

/// <summary>Passes every call that reads the history through the <see cref="HistoryGate"/>.</summary>
internal sealed class GateInterceptor(HistoryGate gate) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        await gate.RequireReadableAsync(context.CancellationToken);
        return await continuation(request, context);
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        await gate.RequireReadableAsync(context.CancellationToken);
        await continuation(request, responseStream, context);
    }
}
