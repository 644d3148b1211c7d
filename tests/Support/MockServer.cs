using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Tests.Support;

/// <summary>A web server on loopback that answers every request with one handler, which is also told the server's own address.</summary>
internal sealed class MockServer(WebApplication app, string address) : IAsyncDisposable
{
    public string Address => address;

    public static async Task<MockServer> StartAsync(Func<HttpContext, string, Task> handle)
    {
        string address = Cluster.NewAddress();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls(address);
        WebApplication app = builder.Build();
        app.Run(http => handle(http, address));
        await app.StartAsync();
        return new MockServer(app, address);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
