using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using FixtureMesh.Hosting.Security;
using FixtureMesh.V1;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Tests.InProcess.Operations;

public class GatewayTests
{
    [Fact]
    public async Task Sheet_Downloaded_IsDrawnWithoutAnExportCall()
    {
        await using ServedMesh mesh = await ServedMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(1));
        await mesh.Client.RunAsync(new RunSpec { ModelId = model, Fasteners = 1 }, "r");
        var requests = new Requests();
        using IDisposable listening = mesh.Services.GetRequiredService<DiagnosticListener>().Subscribe(requests);

        Assert.StartsWith("%PDF", await mesh.Http.GetStringAsync("/v1/runs/r/files/sheet.pdf"));

        Assert.Equal(["sheet.pdf", "GetRun", "GetModel", "VerifyRun"], requests.Names.Except(["ScoreBatch"]).Take(4));
        Assert.DoesNotContain("ExportRun", requests.Names);
    }

    /// <summary>The request is made up, since a test has no second machine.</summary>
    [Theory]
    [InlineData("127.0.0.1", false)]
    [InlineData("::ffff:127.0.0.1", false)]
    [InlineData("192.0.2.7", true)]
    public async Task Caller_OfAnotherMachine_IsMarkedThoughItNamesLoopback(string sender, bool isMarked)
    {
        var http = new DefaultHttpContext();
        (http.Connection.RemoteIpAddress, http.Request.Host) = (IPAddress.Parse(sender), new HostString("localhost"));

        await LoopbackGuard.MarkOutsidersAsync(http, _ => Task.CompletedTask);

        Assert.Equal(isMarked, Gateway.Caller.HeadersOf(http).Any());
    }

    /// <summary>Notes the last part of the path of each request that a host begins to serve.</summary>
    private sealed class Requests : IObserver<KeyValuePair<string, object?>>
    {
        public ConcurrentQueue<string> Names { get; } = [];

        public void OnNext(KeyValuePair<string, object?> value)
        {
            if (value is ("Microsoft.AspNetCore.Hosting.HttpRequestIn.Start", HttpContext http))
                Names.Enqueue(Path.GetFileName(http.Request.Path.Value!));
        }

        public void OnError(Exception error) => throw error;

        public void OnCompleted()
        {
        }
    }
}
