using System.Globalization;
using System.Security.Cryptography.X509Certificates;
using FixtureMesh.Hosting.Files;
using Microsoft.Extensions.Configuration;

namespace FixtureMesh.Hosting;

/// <summary>A setting cannot be used. The message names it, and never repeats a secret.</summary>
public sealed class SettingException(string name, string problem) : Exception($"{Settings.Prefix}{name}: {problem}");

/// <summary>The environment variables that start with FIXTUREMESH_, under any values given in code. docs/operations.md lists them.</summary>
public sealed class Settings(IConfiguration values)
{
    public const string Prefix = "FIXTUREMESH_";

    /// <summary>What the services measure leases and turns by. A test passes one that it can move on.</summary>
    public TimeProvider Clock { get; private init; } = TimeProvider.System;

    public FileLayer Files { get; private init; } = FileLayer.OfTheSystem;

    /// <summary>The folder for models and the embedded history.</summary>
    public string Data => Text("DATA") ?? Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "fixturemesh");

    /// <summary>Whether the host takes calls from other processes.</summary>
    public bool IsServer => Text("LISTEN") is not null;

    /// <summary>Whether the host holds no key, and leaves it to the API to check each token and each call.</summary>
    public bool IsProxy { get; private init; }

    /// <summary>Whether the host checks tokens. One that only its own process can call asks for none.</summary>
    public bool Authenticates =>
        IsServer && !IsProxy && (Text("AUTH_KEY") ?? Text("AUTH_AUTHORITY") ?? Text("SERVICE_KEY")) is not null;

    /// <summary>The roots to trust when calling over TLS. Null trusts the system's.</summary>
    public X509ChainPolicy? TrustedRoots
    {
        get
        {
            try
            {
                return Text("TLS_CA") is string path ? V1.TrustedRoots.FromPemFile(path) : null;
            }
            catch (FormatException failure)
            {
                throw new SettingException("TLS_CA", failure.Message);
            }
        }
    }

    /// <summary>How long a caller waits for a part of the mesh that is down.</summary>
    public TimeSpan Outage => TimeSpan.FromSeconds(Number("OUTAGE_SECONDS", 4, 0, 30));

    public int Threads => (int)Number("THREADS", Environment.ProcessorCount, 1, 1024);

    public static Settings FromEnvironment(IEnumerable<KeyValuePair<string, string?>> overrides) => new(
        new ConfigurationBuilder().AddEnvironmentVariables(Prefix).AddInMemoryCollection(overrides.Where(pair => pair.Value is not null)).Build());

    /// <exception cref="SettingException">A key is set. A proxy has no use for one, and could only lose it.</exception>
    public Settings ForProxy()
    {
        string[] keys = ["AUTH_KEY", "SERVICE_KEY", "SIGNING_KEY"];
        if (keys.FirstOrDefault(name => Text(name) is not null) is string key)
            throw new SettingException(key, "must not be set: this service holds no key");
        return new Settings(values) { IsProxy = true, Clock = Clock, Files = Files };
    }

    public Settings With(TimeProvider clock, FileLayer? files = null) =>
        new(values) { IsProxy = IsProxy, Clock = clock, Files = files ?? Files };

    public string? Text(string name) => string.IsNullOrWhiteSpace(values[name]) ? null : values[name]!.Trim();

    /// <summary>Values between commas. Null if there is none.</summary>
    public string[]? List(string name) =>
        Text(name)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, ..] items
            ? items
            : null;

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

    /// <summary>One of a few words. The first is the default.</summary>
    public string Choice(string name, params string[] words) =>
        words.FirstOrDefault(word => word.Equals(Text(name) ?? words[0], StringComparison.OrdinalIgnoreCase))
            ?? throw new SettingException(name, $"must be one of {string.Join(", ", words)}");

    public Uri? Address(string name) => Text(name) is string text ? ToAddress(name, text) : null;

    public Uri[]? Addresses(string name) => List(name)?.Select(text => ToAddress(name, text)).ToArray();

    private static Uri ToAddress(string name, string text) => Uri.TryCreate(text, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https"
        ? address
        : throw new SettingException(name, "expected an address such as http://127.0.0.1:7410");
}
