using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace FixtureMesh.Hosting;

/// <summary>A setting cannot be used. The message names it, and never repeats a secret.</summary>
public sealed class SettingException(string name, string problem) : Exception($"{Settings.Prefix}{name}: {problem}");

/// <summary>The environment variables that start with FIXTUREMESH_, under any values given in code. docs/operations.md lists them.</summary>
public sealed class Settings(IConfiguration values)
{
    public const string Prefix = "FIXTUREMESH_";

    /// <summary>The folder for models and the embedded history.</summary>
    public string Data => Text("DATA") ?? Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "fixturemesh");

    /// <summary>Whether the host takes calls from other processes.</summary>
    public bool IsServer => Text("LISTEN") is not null;

    public int Threads => (int)Number("THREADS", Environment.ProcessorCount, 1, 1024);

    public static Settings FromEnvironment(IEnumerable<KeyValuePair<string, string?>> overrides) => new(
        new ConfigurationBuilder().AddEnvironmentVariables(Prefix).AddInMemoryCollection(overrides.Where(pair => pair.Value is not null)).Build());

    public string? Text(string name) => string.IsNullOrWhiteSpace(values[name]) ? null : values[name]!.Trim();

    public double Number(string name, double fallback, double least, double most) => Text(name) switch
    {
        null => fallback,
        string text when double.TryParse(text, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most => number,
        string text => throw new SettingException(name, $"'{text}' is not a number from {least} to {most}"),
    };

    public bool Flag(string name) => Text(name) switch
    {
        null => false,
        string text => bool.TryParse(text, out bool flag) ? flag : throw new SettingException(name, $"'{text}' is neither true nor false"),
    };

    public Uri? Address(string name) => Text(name) switch
    {
        null => null,
        string text when Uri.TryCreate(text, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https" => address,
        _ => throw new SettingException(name, "expected an address such as http://127.0.0.1:7410"),
    };
}
