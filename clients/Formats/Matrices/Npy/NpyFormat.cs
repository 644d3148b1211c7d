namespace FixtureMesh.Formats.Matrices.Npy;

/// <summary>NumPy's .npy, with one dense matrix.</summary>
internal sealed class NpyFormat : IMatrixFormat
{
    public string Name => "NumPy .npy";

    public bool Recognises(FileHead head) => head.Bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..];

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using Stream file = InputFile.Open(path);
        return [new NpyArray(file, file.Length, path).ToMatrix(InputFile.StemOf(path))];
    }
}
