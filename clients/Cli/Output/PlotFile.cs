using FixtureMesh.Documents;

namespace FixtureMesh.Cli.Output;

/// <summary>A picture's file. It is PNG if its name says so, and otherwise SVG.</summary>
internal sealed class PlotFile(OutputFile file, bool isPng) : IDisposable
{
    private static readonly string[] OtherKinds = [".pdf", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp"];

    public static PlotFile? OpenIfGiven(Outputs outputs, string? path)
    {
        if (path is null)
            return null;
        string kind = Path.GetExtension(path).ToLowerInvariant();
        return OtherKinds.Contains(kind)
            ? throw new UsageException($"--plot: a picture is written as .svg or .png, not as {kind}")
            : new PlotFile(outputs.Open(path), kind == ".png");
    }

    public void Save(string svg, Terminal terminal)
    {
        if (!isPng)
            file.Write(svg);
        else if (Png.Write(svg, file.Stream) is string warning)
            terminal.Warn(warning);
        file.Commit();
    }

    public void Dispose() => file.Dispose();
}
