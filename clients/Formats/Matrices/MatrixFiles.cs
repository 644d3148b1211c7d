using FixtureMesh.Formats.Matrices.Abaqus;
using FixtureMesh.Formats.Matrices.Dense;
using FixtureMesh.Formats.Matrices.HarwellBoeing;
using FixtureMesh.Formats.Matrices.Matlab;
using FixtureMesh.Formats.Matrices.MatrixMarket;
using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Matrices.Npy;
using FixtureMesh.Formats.Matrices.Op4;
using FixtureMesh.Formats.Matrices.Triples;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Matrices;

/// <summary>The start of a file, as bytes and as the lines that are not blank.</summary>
internal sealed record FileHead(byte[] Bytes, string[] Lines)
{
    public static FileHead Of(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] bytes = InputFile.Head(file);
        using StreamReader text = TextFile.OpenAscii(new MemoryStream(bytes));
        return new FileHead(bytes, [.. text.ReadToEnd().Split('\r', '\n').Where(line => !string.IsNullOrWhiteSpace(line))]);
    }
}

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
    /// <summary>The formats with the surest marks come first.</summary>
    private static readonly IMatrixFormat[] Formats =
    [
        new NpyFormat(), new NpzFormat(), new MatFormat(), new Op4BinaryFormat(), new MatrixMarketFormat(),
        new HarwellBoeingFormat(), new Op4TextFormat(), new SubstructureFormat(), new DenseTextFormat(),
        new TermListFormat(), new DmigFormat(),
    ];

    public static MatrixFile Read(string path)
    {
        FileHead head = FileHead.Of(path);
        IMatrixFormat format = Formats.FirstOrDefault(known => known.Recognises(head)) ?? throw new InputException(path, null, head.Bytes.Length == 0
            ? "the file is empty"
            : $"this is none of the known matrix formats: {string.Join(", ", Formats.Select(known => known.Name))}");

        // Nastran's files also hold triangular factors, so there only a part's own matrix is taken to be symmetric.
        bool mayHoldFactors = format is Op4BinaryFormat or Op4TextFormat or DmigFormat;
        return new MatrixFile(
            format.Name,
            [.. format.Read(path).Select(matrix => mayHoldFactors ? matrix : matrix.MirroredIfTriangle())]);
    }
}
