using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace FixtureMesh.Hosting;

/// <summary>What one service adds to a host. A pod carries one or two, and the tool carries them all.</summary>
public interface IMeshService
{
    string Name { get; }

    /// <summary>The port that the service's own executable listens on by default.</summary>
    int Port { get; }

    /// <summary>Whether its executable is a <see cref="Settings.IsProxy">proxy</see> for the API.</summary>
    bool IsProxy => false;

    void Register(IServiceCollection services, Settings settings);

    void Map(WebApplication app);

    /// <summary>The status that one of the service's own exceptions stands for, or null.</summary>
    Status? StatusOf(Exception failure);
}
