using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Sends a status from outside a gRPC handler, in the caller's own protocol.</summary>
public static class HttpRefusals
{
    private const string Grpc = "application/grpc";

    public static Task RefuseAsync(this HttpContext http, Status status)
    {
        (HttpResponse response, string message) = (http.Response, ShortText.ForStatus(status.Detail));
        if (status.StatusCode == StatusCode.Unauthenticated)
        {
            bool hasToken = http.Request.Headers.Authorization.Count > 0;
            response.Headers.WWWAuthenticate = hasToken ? "Bearer error=\"invalid_token\"" : "Bearer";
        }

        if (http.Request.ContentType?.StartsWith(Grpc, StringComparison.OrdinalIgnoreCase) == true)
        {
            (response.StatusCode, response.ContentType) = (StatusCodes.Status200OK, Grpc);
            response.Headers.GrpcStatus = $"{(int)status.StatusCode}";
            response.Headers.GrpcMessage = ShortText.ForHeader(message);
            return Task.CompletedTask;
        }

        response.StatusCode = status.StatusCode switch
        {
            StatusCode.InvalidArgument or StatusCode.FailedPrecondition => StatusCodes.Status400BadRequest,
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.NotFound => StatusCodes.Status404NotFound,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status500InternalServerError,
        };
        return response.WriteAsJsonAsync(new { code = (int)status.StatusCode, message });
    }
}
