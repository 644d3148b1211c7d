using System.Reflection;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Uploads;

/// <summary>The joints of the folder examples that the build embeds.</summary>
internal static class Examples
{
    private const string Root = "examples/";

    private static readonly Fact[] All =
    [
        new() { Label = "plate", Text = "Two flat panels, with the gaps of five aircraft" },
        new() { Label = "splice", Text = "A curved butt splice of four parts, from FE meshes, with three aircraft" },
        new() { Label = "dmig", Text = "A small joint from Nastran punch files and a workbook" },
    ];

    public static Task ListAsync(HttpContext http) => http.AnswerAsync(new ExampleJoints { Examples = { All } });

    public static async Task AddAsync(string example, UploadedFiles files)
    {
        string[] names = Array.ConvertAll(All, each => each.Label);
        Refusal.Unless(names.Contains(example), "example", $"must be one of {string.Join(", ", names)}");
        Assembly assembly = typeof(Examples).Assembly;
        bool IsItsOwn(string resource) => resource.StartsWith($"{Root}{example}/", StringComparison.Ordinal);
        foreach (string resource in assembly.GetManifestResourceNames().Where(IsItsOwn))
        {
            await using Stream content = assembly.GetManifestResourceStream(resource)!;
            await files.AddAsync(resource[Root.Length..], content);
        }
    }
}
