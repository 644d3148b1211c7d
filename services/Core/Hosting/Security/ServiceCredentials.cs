namespace FixtureMesh.Hosting.Security;

/// <summary>Puts a short-lived service token on every call to another service that is not made for a caller.</summary>
internal sealed class ServiceCredentials(Settings settings, string service, TimeProvider time, HttpMessageHandler inner) : DelegatingHandler(inner)
{
    private static readonly TimeSpan Life = TimeSpan.FromMinutes(10);

    private Issued? _issued;

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (request.Headers.Contains("authorization"))
            return base.SendAsync(request, cancellationToken);
        DateTimeOffset now = time.GetUtcNow();
        Issued issued = _issued is { } held && now < held.RenewAt
            ? held
            : _issued = new Issued("Bearer " + Tokens.ForService(settings, service, now + Life), now + Life / 2);
        request.Headers.TryAddWithoutValidation("authorization", issued.Header);
        return base.SendAsync(request, cancellationToken);
    }

    private sealed record Issued(string Header, DateTimeOffset RenewAt);
}
