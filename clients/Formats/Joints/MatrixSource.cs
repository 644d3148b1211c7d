using System.Text.RegularExpressions;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>A part's matrix as its file holds it.</summary>
/// <param name="Map">The file that the freedoms came from, unless that is the matrix's own.</param>
/// <param name="Freedoms">Null if its rows have no labels.</param>
internal sealed partial record MatrixSource(
    string Path, string Format, FileMatrix Matrix, string? Map, Freedom[]? Freedoms)
{
    public bool IsCalculix { get; } = Map is not null && FreedomMap.IsCalculix(FileHead.Of(Map));

    /// <param name="plainNodes">The nodes that its rows may simply be, or null if it must be an FE matrix.</param>
    public static MatrixSource Read(JsonEntry source, string kind, IReadOnlyList<Node>? plainNodes, JointDraft draft)
    {
        JsonEntry? options = source.IsObject ? source.WithKeys("file", "matrix", "dofs") : null;
        string path = (options?.Require("file") ?? source).FilePath();
        MatrixFile file = MatrixFiles.Read(path);
        FileMatrix matrix = Pick(file, path, options?["matrix"]?.Text(), kind);
        if (matrix.Rows != matrix.Columns || matrix.Rows > Limits.Freedoms)
        {
            throw new InputException(path, null, $"matrix {matrix.Name} is {matrix.Rows} × {matrix.Columns}; "
                + $"it must be square, with up to {Limits.Freedoms:N0} rows");
        }

        if (matrix.MirroredIfTriangle().WasTriangle)
            draft.Warn(path, "the matrix has terms on one side of its diagonal only, and is taken to be symmetric");
        string? map = options?["dofs"] switch
        {
            { IsFalse: true } => null,
            { } named => named.FilePath(),
            _ when matrix.IsLabelled => null,
            _ => matrix.Rows == plainNodes?.Count ? MapOfPlain(path, plainNodes, draft) : FreedomMap.Beside(path),
        };
        return new(path, file.Format, matrix, map, map is null ? matrix.Freedoms : FreedomMap.Read(map, matrix.Rows));
    }

    public string Describe() =>
        $"{Matrix.Name} in {System.IO.Path.GetFileName(Path)} ({Format}), {Matrix.Rows:N0} freedoms"
        + (Map is null ? "" : $", labelled by {System.IO.Path.GetFileName(Map)}");

    /// <summary>
    /// The map beside a matrix that has one row per node, unless it is of another matrix or changes nothing.
    /// </summary>
    private static string? MapOfPlain(string path, IReadOnlyList<Node> nodes, JointDraft draft)
    {
        if (FreedomMap.Beside(path) is not string map)
            return null;
        Freedom[] freedoms = FreedomMap.ReadAny(map, nodes.Count);
        if (freedoms.Length != nodes.Count)
        {
            draft.Warn(
                map,
                $"it is not used: it names {freedoms.Length:N0} rows, and {System.IO.Path.GetFileName(path)} has one "
                    + "per node");
            return null;
        }

        string[] named = Array.ConvertAll(freedoms, freedom => $"{freedom.Node}");
        if (!named.ToHashSet().SetEquals(nodes.Select(node => node.Id)))
        {
            throw new InputException(
                map, null, "it lies beside the matrix, but names other nodes than the joint's; map them with a "
                + "\"zone\" table, or say \"dofs\": false if row i belongs to node i");
        }

        return named.SequenceEqual(nodes.Select(node => node.Id)) ? null : map;
    }

    /// <summary>
    /// Unasked, only a matrix that its name shows to be of the kind is taken, or a lone one that is not named as
    /// something else.
    /// </summary>
    private static FileMatrix Pick(MatrixFile file, string path, string? name, string kind)
    {
        Regex usualName = kind == "stiffness" ? StiffnessName() : ComplianceName();
        string held = file.Matrices.Count == 0
            ? "it holds no real matrix"
            : $"it holds {string.Join(", ", file.Matrices.Take(30).Select(matrix => matrix.Name))}";
        FileMatrix[] fitting = name is not null ? [.. file.Matrices.Where(matrix =>
            matrix.Name.Equals(name, StringComparison.OrdinalIgnoreCase))]
            : file.Matrices is [FileMatrix lone]
                && (lone.Name == InputFile.StemOf(path) || !OtherName().IsMatch(lone.Name)) ? [lone]
            : [.. file.Matrices.Where(matrix => usualName.IsMatch(matrix.Name) && matrix.Rows > 1)];
        return fitting is [FileMatrix only] ? only : throw new InputException(path, null, name is not null
            ? $"{(fitting.Length == 0 ? "no" : "more than one")} matrix is named {name}; {held}"
            : $"which matrix is meant cannot be told; {held}. Name it with {{\"file\": …, \"matrix\": …}}");
    }

    [GeneratedRegex(@"(^|\.)(K(?!4)|STIF)[^.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex StiffnessName();

    [GeneratedRegex(@"((^|\.)C|COMPL|FLEX)[^.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex ComplianceName();

    [GeneratedRegex(@"^([MB](AA|GG|XX|2|HH|DD|LL)|K4|M\d*$)|MASS|DAMP", RegexOptions.IgnoreCase)]
    private static partial Regex OtherName();
}
