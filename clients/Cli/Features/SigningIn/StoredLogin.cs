using System.Text;
using System.Text.Json;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.SigningIn;

/// <summary>A person's login to one server, in a file that only they can read.</summary>
internal sealed class StoredLogin(ServerAccess server)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const int MostTurns = 400;

    private readonly string _path = Path.Combine(
        server.Settings.Text("LOGINS") ?? UsualFolder,
        Hashes.Of(Encoding.UTF8.GetBytes(server.Address.GetLeftPart(UriPartial.Authority)))[..16] + ".json");

    public bool Exists => File.Exists(_path);

    /// <summary>It is apart from the data folder, which gets backed up and handed on.</summary>
    private static string UsualFolder => Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "fixturemesh-logins");

    public async Task SaveAsync(Uri authority, string clientId, IssuedToken token)
    {
        await using FileStream turn = await TakeTurnAsync();
        Write(new Login(authority, clientId, token));
    }

    /// <summary>The stored token, or its successor if it is due.</summary>
    public async Task<IssuedToken> CurrentAsync()
    {
        try
        {
            await using FileStream turn = await TakeTurnAsync();
            Login login =
                JsonSerializer.Deserialize<Login>(await File.ReadAllBytesAsync(_path)) is { Token: not null } read
                ? read
                : throw new JsonException("it holds no token");
            return TimeProvider.System.GetUtcNow() < login.Token.RenewTime ? login.Token : await RenewAsync(login);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            throw Ended($"the login in {_path} cannot be used: {failure.Message}");
        }
    }

    public void Forget()
    {
        if (Exists)
            File.Delete(_path);
    }

    private static RpcException Ended(string problem) => new(new Status(StatusCode.Unauthenticated, problem));

    private static FileStream OpenOwn(string path)
    {
        var options =
            new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;
        return new FileStream(path, options);
    }

    private async Task<IssuedToken> RenewAsync(Login login)
    {
        bool isStillValid = TimeProvider.System.GetUtcNow() < login.Token.ExpireTime;
        if (login.Token.RefreshToken is not string refreshToken)
            return isStillValid ? login.Token : throw Ended(
                "the login has expired, and its provider does not renew it");

        using TokenIssuer issuer = server.IssuerOf(login.Authority, login.ClientId);
        try
        {
            IssuedToken next = await issuer.RefreshAsync(refreshToken);
            Write(login with { Token = next });
            return next;
        }
        catch (RpcException) when (isStillValid)
        {
            return login.Token;
        }
        catch (RpcException failure)
        {
            string problem = $"the stored login cannot be renewed: {failure.Status.Detail}. Sign in again, "
                + "or drop it with 'fixturemesh login --forget'";
            throw new RpcException(new Status(failure.StatusCode, problem));
        }
    }

    private void Write(Login login)
    {
        using (FileStream draft = OpenOwn(_path + ".draft"))
            JsonSerializer.Serialize(draft, login);
        File.Move(_path + ".draft", _path, overwrite: true);
    }

    /// <summary>Commands take turns, since a provider may end the login when a refresh token comes twice.</summary>
    private async Task<FileStream> TakeTurnAsync()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return OpenOwn(_path + ".lock");
            }
            catch (IOException) when (attempt < MostTurns)
            {
                await Task.Delay(100);
            }
        }
    }

    private sealed record Login(Uri Authority, string ClientId, IssuedToken Token);
}
