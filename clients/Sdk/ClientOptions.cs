namespace FixtureMesh.Sdk;

/// <summary>How a <see cref="FixtureMeshClient"/> connects.</summary>
public sealed record ClientOptions
{
    /// <summary>
    /// Gives the bearer token for each call. <see cref="TokenSources"/> has some that renew it. By default none is
    /// sent.
    /// </summary>
    public Func<CancellationToken, ValueTask<string>>? Token { get; init; }

    /// <summary>A PEM file of the roots to trust for an https address. By default, the system's are trusted.</summary>
    public string? TrustedRootsFile { get; init; }

    /// <summary>How long <see cref="FixtureMeshClient.WatchAsync"/> tries to get a broken connection back. The default is five minutes.</summary>
    public TimeSpan ReconnectPatience { get; init; } = TimeSpan.FromMinutes(5);
}
