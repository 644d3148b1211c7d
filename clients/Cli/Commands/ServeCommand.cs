using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Embedded;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace FixtureMesh.Cli.Commands;

internal sealed class ServeCommand : ToolCommand
{
    private const string DefaultAddress = "http://127.0.0.1:7410";

    private readonly HostOptions _host = new();
    private readonly Option<string> _listen = new("--listen")
    {
        Description = $"The gRPC address. Port 0 picks a free one. [default: {DefaultAddress}]",
        HelpName = "URL",
    };

    private readonly Option<string> _httpListen = new("--http-listen")
    {
        Description = "The address of the page and the JSON API. [default: the port after the gRPC one]",
        HelpName = "URL",
    };

    public ServeCommand(Terminal terminal)
        : base("serve", "Host the model store, the solver and the optimizer until Ctrl-C.", terminal) => Add([.. _host.All, _listen, _httpListen]);

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        string listen = Line.GetValue(_listen) ?? Settings.FromEnvironment([]).Text("LISTEN") ?? DefaultAddress;
        string httpListen = Line.GetValue(_httpListen) ?? Settings.FromEnvironment([]).Text("HTTP_LISTEN") ?? NextPort(listen);
        var settings = Settings.FromEnvironment([.. _host.Settings(Line), new("LISTEN", listen), new("HTTP_LISTEN", httpListen)]);
        await using WebApplication app = EmbeddedServices.BuildHost(settings);
        await app.StartAsync(cancellation);
        Listeners listeners = app.Services.GetRequiredService<Listeners>();
        (string address, string page) = (listeners.AddressOf("LISTEN")!, listeners.AddressOf("HTTP_LISTEN")!);
        Print(
            json =>
            {
                json.WriteString("address", address);
                json.WriteString("httpAddress", page);
            },
            () => Terminal.WriteFacts([("gRPC", address), ("Page and JSON", page), ("Data", settings.Data)]));
        Terminal.Flush();
        await app.WaitForShutdownAsync(cancellation);
        return ExitCode.Done;
    }

    private static string NextPort(string listen) =>
        Uri.TryCreate(listen, UriKind.Absolute, out Uri? address) && address.Port is > 0 and < ushort.MaxValue
            ? new UriBuilder(address) { Port = address.Port + 1 }.ToString()
            : listen;
}
