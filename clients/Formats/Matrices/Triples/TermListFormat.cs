using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Matrices.Triples;

/// <summary>
/// A term on each line and no header. With five fields, (node, component, node, component, value), it is Abaqus's MATRIX
/// INPUT. With three it is Abaqus's COORDINATE, which has both triangles, or CalculiX's .sti, which has one.
/// </summary>
internal sealed partial class TermListFormat : IMatrixFormat
{
    private const string Separators = " \t,";

    public string Name => "Abaqus or CalculiX term list";

    public bool Recognises(FileHead head) => head.Lines.FirstOrDefault(line => !line.TrimStart().StartsWith('*')) is string first && TermLine().IsMatch(first);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using var lines = new LineReader(path);
        Span<Range> fields = stackalloc Range[5];
        var labelled = new LabelledTerms();
        List<Term> terms = [];
        int expected = 0, size = 0;
        while (lines.MoveToContent("**"))
        {
            ReadOnlySpan<char> line = lines.Line;
            if (expected == 0 && line.TrimStart()[0] == '*')
                continue;
            int count = lines.Split(fields, Separators);
            if (count != (expected = expected > 0 ? expected : count) || count is not (3 or 5))
                throw lines.Error($"the line has {count} fields, where the first has {expected}");
            if (labelled.IsFull || terms.Count == Limits.SparseTerms)
                throw lines.Error($"a matrix may list up to {Limits.SparseTerms:N0} terms");
            int first = lines.Integer(line[fields[0]]), second = lines.Integer(line[fields[1]]);
            if (count == 5)
            {
                labelled.Add(
                    new Freedom(first, second), new Freedom(lines.Integer(line[fields[2]]), lines.Integer(line[fields[3]])), lines.Real(line[fields[4]]));
                continue;
            }

            if (first < 1 || second < 1)
                throw lines.Error("rows and columns count from 1");
            terms.Add(new Term(first - 1, second - 1, lines.Real(line[fields[2]])));
            size = Math.Max(size, Math.Max(first, second));
        }

        return [(expected == 5 ? labelled.ToSquare(NameOf(path)) : new FileMatrix(NameOf(path), size, size) { Terms = terms }).MirroredUnlessWhole()];
    }

    /// <summary>Only the file's name says what such a matrix is: job_MASS1.mtx, job_DMPV1.mtx, job.mas.</summary>
    private static string NameOf(string path) => OtherKind().Match(InputFile.WithoutGz(path)) is { Success: true } kind
        ? kind.Value.Contains("MAS", StringComparison.OrdinalIgnoreCase) ? "MASS" : "DAMPING"
        : "STIFFNESS";

    [GeneratedRegex(@"^\s*(-?\d+[\s,]+){2}((-?\d+[\s,]+){2})?[-+]?[\d.]+([eEdD]?[-+]?\d+)?[\s,]*$")]
    private static partial Regex TermLine();

    [GeneratedRegex(@"(_(MASS|DMPV|DMPS)\d*\.mtx|\.mas)$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherKind();
}
