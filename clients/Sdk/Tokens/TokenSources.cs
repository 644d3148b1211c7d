using Grpc.Core;

namespace FixtureMesh.Sdk;

/// <summary>Values for <see cref="ClientOptions.Token"/> that outlast any one token.</summary>
public static class TokenSources
{
    /// <summary>Reads a file for each call. Another program keeps a valid token in it.</summary>
    public static Func<CancellationToken, ValueTask<string>> FromFile(string path)
    {
        // The file may be empty or absent for a moment, while it is written anew.
        string? last = null;
        return async cancellation =>
        {
            try
            {
                const FileShare Anyone = FileShare.ReadWrite | FileShare.Delete;
                using var file = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, Anyone));
                string token = (await file.ReadToEndAsync(cancellation).ConfigureAwait(false)).Trim();
                return last = token.Length > 0 ? token : throw new IOException("it is empty");
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                string problem = $"the token file {path} cannot be used: {failure.Message}";
                return last ?? throw new RpcException(new Status(StatusCode.Unauthenticated, problem));
            }
        };
    }

    /// <summary>
    /// Keeps a token, and asks for the next shortly before it ends. While the provider is down, the one in hand is used
    /// for as long as it lasts.
    /// </summary>
    /// <param name="issue">
    /// Such as <see cref="TokenIssuer.ForClientAsync"/>. Only one call of it runs at a time.
    /// </param>
    public static Func<CancellationToken, ValueTask<string>> Renewing(Func<Task<IssuedToken>> issue)
    {
        var turn = new SemaphoreSlim(1);
        IssuedToken? held = null;
        return async cancellation =>
        {
            await turn.WaitAsync(cancellation).ConfigureAwait(false);
            try
            {
                if (held is null || TimeProvider.System.GetUtcNow() >= held.RenewTime)
                    held = await issue().ConfigureAwait(false);
                return held.AccessToken;
            }
            catch (RpcException) when (TimeProvider.System.GetUtcNow() < held?.ExpireTime)
            {
                return held!.AccessToken;
            }
            finally
            {
                turn.Release();
            }
        };
    }
}
