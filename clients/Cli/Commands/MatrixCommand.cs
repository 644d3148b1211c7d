using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Cli.Commands;

internal sealed class MatrixCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A Nastran, Abaqus, CalculiX, Ansys, Harwell-Boeing, Matrix Market, NumPy, MATLAB or CSV file.",
    };

    public MatrixCommand(Terminal terminal)
        : base("matrix", "Show the real matrices that a file holds.", terminal) => Add(_file);

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        MatrixFile file = MatrixFiles.Read(Line.GetRequiredValue(_file));
        return Task.FromResult(Print(
            json =>
            {
                json.WriteString("format", file.Format);
                json.WriteObjects("matrices", file.Matrices, matrix =>
                {
                    json.WriteString("name", matrix.Name);
                    json.WriteNumber("rows", matrix.Rows);
                    json.WriteNumber("columns", matrix.Columns);
                    json.WriteOptional("trace", matrix.Trace());
                    json.WriteOptional("frobenius", matrix.Frobenius());
                    json.WriteBoolean("labelled", matrix.IsLabelled);
                });
            },
            () =>
            {
                Terminal.WriteLine($"{file.Format}, with {file.Matrices.Count} real {(file.Matrices.Count == 1 ? "matrix" : "matrices")}");
                Terminal.WriteTable(["Name", "Rows", "Columns", "Trace", "Frobenius norm", "Rows name their nodes"], file.Matrices.Select(matrix =>
                    new[] { matrix.Name, $"{matrix.Rows}", $"{matrix.Columns}", $"{matrix.Trace():G7}", $"{matrix.Frobenius():G7}", matrix.IsLabelled ? "yes" : "no" }));
            }));
    }
}
