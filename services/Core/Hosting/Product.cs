using System.Reflection;

namespace FixtureMesh.Hosting;

public static class Product
{
    /// <summary>The release, and after a plus sign the commit that it was built from.</summary>
    public static string Version { get; } = typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
