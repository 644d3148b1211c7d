using System.Net.Http.Json;
using System.Text.Json;
using FixtureMesh.Embedded;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Sdk;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Tests.Support;

/// <summary>The three services as a server in this process, with gRPC and JSON on loopback ports.</summary>
internal sealed class ServedMesh : IAsyncDisposable
{
    private readonly WebApplication _app;

    private ServedMesh(WebApplication app, Scratch files)
    {
        (_app, Files) = (app, files);
        Listeners listeners = app.Services.GetRequiredService<Listeners>();
        Address = listeners.AddressOf("LISTEN")!;
        Client = new FixtureMeshClient(new Uri(Address));
        Http = NewHttp(listeners.AddressOf("HTTP_LISTEN")!);
    }

    public Scratch Files { get; }

    public IServiceProvider Services => _app.Services;

    public string Address { get; }

    public FixtureMeshClient Client { get; }

    public HttpClient Http { get; }

    public static HttpClient NewHttp(string address) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(address) };

    public static async Task<ServedMesh> StartAsync(params (string Name, string Value)[] settings)
    {
        Layers.Require(Layer.InProcess, "host the services");
        var files = new Scratch();
        Dictionary<string, string?> values = new()
        {
            ["DATA"] = files["data"],
            ["LISTEN"] = "http://127.0.0.1:0",
            ["HTTP_LISTEN"] = "http://127.0.0.1:0",
            ["LOG_LEVEL"] = "error",
        };
        Array.ForEach(settings, setting => values[setting.Name] = setting.Value);
        WebApplication app = EmbeddedServices.BuildHost(Settings.FromEnvironment(values));
        await app.StartAsync();
        return new ServedMesh(app, files);
    }

    public async Task<string> StoreAsync(TestJoint joint) => (await Client.UploadAsync(joint.ToUpload())).ModelId;

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await new FixtureMesh.Cli.Mesh(Client, _app).DisposeAsync();
        Files.Dispose();
    }
}

internal static class HttpReading
{
    public static Task<JsonElement> JsonAsync(this HttpResponseMessage reply) =>
        reply.Content.ReadFromJsonAsync<JsonElement>();
}
