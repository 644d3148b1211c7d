using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Sdk;

namespace FixtureMesh.Tests.Support;

/// <summary>The services' own executables on loopback, with authentication on.</summary>
internal sealed class Cluster : IDisposable
{
    public const string AuthKey = "a key for callers, only ever used by tests", ServiceKey = "a key for services, only ever used by tests";

    private readonly List<IDisposable> _owned = [];

    public Scratch Files { get; } = new();

    /// <summary>What every service is started with, without the prefix.</summary>
    public Dictionary<string, string> Shared { get; } = new() { ["AUTH_KEY"] = AuthKey, ["SERVICE_KEY"] = ServiceKey, ["THREADS"] = "1", ["PING_SECONDS"] = "1", ["LEASE_SECONDS"] = "2" };

    public string Logs => string.Concat(_owned.OfType<Child>().Select(child => child.Out + child.Error));

    public static string NewAddress(string scheme = "http") => $"{scheme}://127.0.0.1:{Child.FreePort()}";

    public static string Token(string role, double hours = 1, string key = AuthKey, string subject = "mes-7") =>
        Tokens.ForCaller(
            Settings.FromEnvironment([new("AUTH_KEY", key)]), subject, DateTimeOffset.UtcNow.AddHours(hours), role);

    public Task<Child> StartAsync(string service, string address, params (string Name, string Value)[] settings) =>
        StartAsync([Child.Built("FixtureMesh." + service)], EnvironmentOf(service, address, settings));

    public Task<Child> StartAsync(object[] line, IEnumerable<KeyValuePair<string, string>> environment) =>
        Own(new Child("env", line, environment)).SaidAsync("Application started");

    public Dictionary<string, string> EnvironmentOf(string service, string address, params (string Name, string Value)[] settings)
    {
        Dictionary<string, string> values = new(Shared) { ["LISTEN"] = address, ["DATA"] = Files[service] };
        Array.ForEach(settings, setting => values[setting.Name] = setting.Value);
        return values.ToDictionary(pair => pair.Key.StartsWith("OTEL_", StringComparison.Ordinal) ? pair.Key : Settings.Prefix + pair.Key, pair => pair.Value);
    }

    public FixtureMeshClient Client(string address, string role = Access.Submitter, string? roots = null) =>
        Own(new FixtureMeshClient(new Uri(address), new ClientOptions { Token = _ => new(Token(role)), TrustedRootsFile = roots }));

    public void Dispose()
    {
        if (TestContext.Current.TestState?.Result == TestResult.Failed)
            TestContext.Current.TestOutputHelper?.WriteLine(Logs);
        _owned.ForEach(owned => owned.Dispose());
        Files.Dispose();
    }

    private T Own<T>(T owned)
        where T : IDisposable
    {
        lock (_owned)
            _owned.Add(owned);
        return owned;
    }
}
