using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Cli;
using FixtureMesh.Cli.Output;
using FixtureMesh.Embedded;
using FixtureMesh.Gateway.Routes;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Tests.EndToEnd.Contract;

/// <summary>Lists what programs can depend on, a line each. The protos and the SDK have their own records.</summary>
internal static class SurfaceSurvey
{
    private const string SettingRead =
        @"(?:Text|List|Number|Flag|Choice|Address|Addresses|KeyOf|PortOf)\((?:settings, )?""([A-Z_]+)""";

    public static RootCommand Commands => Program.Commands(new Terminal(Stream.Null, TextWriter.Null));

    public static IEnumerable<string> Settings() =>
        from folder in new[] { "services", "clients" }
        from file in Directory.GetFiles(Repository.At(folder), "*.cs", SearchOption.AllDirectories)
        from found in Regex.Matches(File.ReadAllText(file), SettingRead)
        select found.Groups[1].Value;

    public static async Task<SortedSet<string>> TakeAsync()
    {
        using var keys = new Scratch();
        KeyPair key = await KeyPair.MakeAsync(keys, "key");
        await using ServedMesh mesh = await ServedMesh.StartAsync(("SIGNING_KEY", key.Private));
        IEnumerable<string> lines =
        [
            .. Commands.Subcommands.SelectMany(command => Flags(command, command.Name)),
            .. Routes(mesh),
            .. Words<V1.RunState>("state"), .. Words<V1.StopReason>("stopReason"), .. Words<V1.Outcome>("outcome"),
            .. Words<V1.ShopRule>("obstacles"), .. Words<V1.Soundness>("soundness"), .. Words<V1.Rule>("rule"),
            .. Enum.GetValues<V1.RunVerdict>().Select(verdict => $"word verdict {WordOf(verdict)}"),
            .. RunFiles.ByName.Keys.Select(name => $"download {name}"),
            .. EmbeddedServices.Methods.Select(name => $"method {name}"),
            .. Settings().Select(name => $"setting {name}"),
            .. JointKeys(JsonElement.Parse(File.ReadAllText(Repository.At("docs/joint.schema.json")))),
            $"exit {ExitCode.Done} done", $"exit {ExitCode.Failed} failed", $"exit {ExitCode.BadInput} bad input",
            .. await new OutputSurvey(mesh).TakeAsync(),
        ];
        return new SortedSet<string>(lines, StringComparer.Ordinal);
    }

    /// <summary>The values of an enum, as the tool's JSON spells them.</summary>
    private static IEnumerable<string> Words<T>(string field)
        where T : struct, Enum => Enum.GetValues<T>().Skip(1).Select(value => $"word {field} {V1.Names.Of(value)}");

    private static string WordOf(V1.RunVerdict verdict) => Wording.Assessments.Word(verdict);

    private static IEnumerable<string> Flags(Command command, string name)
    {
        yield return $"command {name} {string.Join(' ', command.Arguments.Select(each => each.Name))}".Trim();
        foreach (Option option in command.Options)
        {
            yield return $"flag {name} {option.Name}";
            IEnumerable<string> choices = option.ValueType == typeof(string) || option.Name == "--role"
                ? option.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(at => at.Label)
                : [];
            foreach (string choice in choices)
                yield return $"flag {name} {option.Name} {choice}";
        }

        foreach (string line in command.Subcommands.SelectMany(inner => Flags(inner, $"{name} {inner.Name}")))
            yield return line;
    }

    private static IEnumerable<string> Routes(ServedMesh mesh) =>
        from endpoint in mesh.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
        let path = endpoint.RoutePattern.RawText!
        where path == "/" || path.StartsWith("/v1/", StringComparison.Ordinal)
        from verb in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods
        select $"route {verb} {Regex.Replace(path, "{[^}]*}", "*")}";

    private static IEnumerable<string> JointKeys(JsonElement schema) => schema.ValueKind switch
    {
        JsonValueKind.Array => schema.EnumerateArray().SelectMany(JointKeys),
        JsonValueKind.Object => schema.EnumerateObject().SelectMany(entry => entry.Name == "properties"
            ? entry.Value.EnumerateObject().SelectMany(key => JointKeys(key.Value).Append($"joint key {key.Name}"))
            : JointKeys(entry.Value)),
        _ => [],
    };
}
