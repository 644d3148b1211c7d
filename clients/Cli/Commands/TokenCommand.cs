using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Security;

namespace FixtureMesh.Cli.Commands;

internal sealed class TokenCommand : ToolCommand
{
    private const string Purpose =
        "Make a bearer token with FIXTUREMESH_AUTH_KEY, for a server that has no identity provider.";

    private readonly Argument<string> _caller = new("CALLER") { Description = "Who the token is for, as the history will name them." };
    private readonly Option<string[]> _roles = new Option<string[]>("--role")
    {
        Description = "An auditor can only read. Repeat it for several roles. [default: auditor]",
    }.AcceptOnlyFromAmong([.. Access.Roles]);
    private readonly Option<long?> _hours = Inputs.Count("--hours", "How long it is valid. [default: 8]", most: 24 * 366);

    public TokenCommand(Terminal terminal)
        : base("token", Purpose, terminal) => Add(_caller, _roles, _hours);

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        DateTimeOffset expires = TimeProvider.System.GetUtcNow().AddHours(Line.GetValue(_hours) ?? 8);
        string[] roles = Line.GetValue(_roles) is [_, ..] given ? given : [Access.Auditor];
        string token = Tokens.ForCaller(Settings.FromEnvironment([]), Line.GetRequiredValue(_caller), expires, roles);
        return Task.FromResult(Print(json => json.WriteString("token", token), () => Terminal.WriteLine(token)));
    }
}
