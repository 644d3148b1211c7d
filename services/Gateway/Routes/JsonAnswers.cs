using Google.Protobuf;

namespace FixtureMesh.Gateway.Routes;

internal static class JsonAnswers
{
    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>Answers as the JSON API does.</summary>
    public static Task AnswerAsync(this HttpContext http, IMessage message, int status = StatusCodes.Status200OK)
    {
        (http.Response.StatusCode, http.Response.ContentType) = (status, "application/json; charset=utf-8");
        return http.Response.WriteAsync(Formatter.Format(message), http.RequestAborted);
    }
}
