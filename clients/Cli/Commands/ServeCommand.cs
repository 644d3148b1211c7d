using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace FixtureMesh.Cli.Commands;

internal sealed class ServeCommand : ToolCommand
{
    private const string DefaultAddress = "http://127.0.0.1:7410";

    private readonly HostOptions _host = new();
    private readonly Option<string> _listen = new("--listen") { Description = $"The gRPC address. Port 0 picks a free one. [default: {DefaultAddress}]", HelpName = "URL" };

    public ServeCommand(Terminal terminal)
        : base("serve", "Host the model store, the solver and the optimizer until Ctrl-C.", terminal) => Add([.. _host.All, _listen]);

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        string listen = Line.GetValue(_listen) ?? Settings.FromEnvironment([]).Text("LISTEN") ?? DefaultAddress;
        var settings = Settings.FromEnvironment([.. _host.Settings(Line), new("LISTEN", listen)]);
        await using WebApplication app = Mesh.BuildHost(settings);
        await app.StartAsync(cancellation);
        string address = app.Urls.Last();
        Print(json => json.WriteString("address", address), () => Terminal.WriteFacts([("gRPC", address), ("Data", settings.Data)]));
        Terminal.Flush();
        await app.WaitForShutdownAsync(cancellation);
        return ExitCode.Done;
    }
}
