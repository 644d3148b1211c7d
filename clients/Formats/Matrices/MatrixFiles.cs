using FixtureMesh.Formats.Matrices.MatrixMarket;
using FixtureMesh.Formats.Matrices.Npy;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices;

/// <summary>The start of a file, as bytes and as the lines that are not blank.</summary>
internal sealed record FileHead(byte[] Bytes, string[] Lines);

internal interface IMatrixFormat
{
    string Name { get; }

    bool Recognises(FileHead head);

    /// <summary>Reads every real matrix in the file.</summary>
    IReadOnlyList<FileMatrix> Read(string path);
}

public sealed record MatrixFile(string Format, IReadOnlyList<FileMatrix> Matrices);

/// <summary>Reads matrix files. A format is recognised by the file's content, never by its name.</summary>
public static class MatrixFiles
{
    private static readonly IMatrixFormat[] Formats = [new NpyFormat(), new MatrixMarketFormat()];

    public static MatrixFile Read(string path)
    {
        FileHead head = ReadHead(path);
        IMatrixFormat format = Formats.FirstOrDefault(known => known.Recognises(head)) ?? throw new InputException(path, null, head.Bytes.Length == 0
            ? "the file is empty"
            : $"this is none of the known matrix formats: {string.Join(", ", Formats.Select(known => known.Name))}");
        return new MatrixFile(format.Name, format.Read(path));
    }

    private static FileHead ReadHead(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] bytes = InputFile.Head(file);
        using StreamReader text = TextFile.OpenAscii(new MemoryStream(bytes));
        return new FileHead(bytes, [.. text.ReadToEnd().Split('\r', '\n').Where(line => !string.IsNullOrWhiteSpace(line))]);
    }
}
