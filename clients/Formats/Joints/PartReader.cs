using System.Text.RegularExpressions;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads a part: rigid, a plate, or a matrix from a file.</summary>
internal static partial class PartReader
{
    private static readonly string[] Kinds = ["stiffness", "compliance", "plate", "rigid"];

    /// <summary>The keys that only a matrix with named rows can use.</summary>
    private static readonly string[] FeKeys = ["zone", "normal", "supports", "grids"];

    public static void Read(JsonEntry entry, JointDraft draft)
    {
        entry.WithKeys(["name", "units", "loads", .. Kinds, .. FeKeys]);
        if (Kinds.Where(kind => entry[kind] is { } given && (kind != "rigid" || given.Flag())).ToArray() is not [string kind])
            throw entry.Error("give one of 'stiffness', 'compliance', 'plate' and 'rigid'");
        var part = new Part { Name = entry["name"]?.Text() ?? $"part {draft.Joint.Parts.Count + 1}" };
        if (kind is "stiffness" or "compliance")
        {
            ReadMatrix(entry, kind, part, draft);
        }
        else
        {
            RefuseFeKeys(entry, "applies only to a matrix");
            draft.PartSources.Add(kind == "rigid" ? "rigid" : "the plate model");
            if (kind == "rigid")
                part.Rigid = true;
            else
                part.Plate = PlateReader.Read(entry.Require("plate"), draft.UnitsOf(entry));
        }

        part.Loads.AddRange((entry["loads"]?.Items() ?? []).SelectMany(load => LoadReader.Read(load, draft.UnitsOf(entry), draft)));
        draft.Joint.Parts.Add(part);
    }

    private static void ReadMatrix(JsonEntry entry, string kind, Part part, JointDraft draft)
    {
        JsonEntry source = entry.Require(kind);
        JsonEntry? options = source.IsObject ? source.WithKeys("file", "matrix", "dofs") : null;
        string path = (options?.Require("file") ?? source).FilePath();
        draft.NoteFile($"joint.parts[{draft.Joint.Parts.Count}]", path);
        MatrixFile file = MatrixFiles.Read(path);
        FileMatrix matrix = Pick(file, path, options?["matrix"]?.Text(), kind);
        if (matrix.Rows != matrix.Columns || matrix.Rows > Limits.Freedoms)
            throw new InputException(
                path, null, $"matrix {matrix.Name} is {matrix.Rows} × {matrix.Columns}; it must be square, with up to {Limits.Freedoms:N0} rows");

        if (matrix.MirroredIfTriangle().WasTriangle)
            draft.Warn(path, "the matrix has terms on one side of its diagonal only, and is taken to be symmetric");

        int nodes = draft.Joint.Nodes.Count;
        bool isPlain = matrix.Rows == nodes && FeKeys.All(key => entry[key] is null);
        string? map = options?["dofs"] switch
        {
            { IsFalse: true } => null,
            { } named => named.FilePath(),
            _ when matrix.IsLabelled => null,
            _ => isPlain ? MapOfPlain(path, draft) : FreedomMap.Beside(path),
        };
        Freedom[]? freedoms = map is null ? matrix.Freedoms : FreedomMap.Read(map, matrix.Rows);
        draft.PartSources.Add(
            $"{kind} {matrix.Name} in {Path.GetFileName(path)} ({file.Format}), {matrix.Rows:N0} freedoms"
            + (map is null ? "" : $", labelled by {Path.GetFileName(map)}"));
        double stiffnessUnit = draft.UnitsOf(entry).Stiffness;
        if (freedoms is not null)
        {
            var zone = new ZoneMap(entry, path, map, file, freedoms, draft);
            if (kind == "stiffness")
                part.SparseStiffness = zone.ToSparse(matrix, stiffnessUnit);
            else
                part.ComplianceArrayId = draft.Upload.AddArray(Scaled(zone.ToCompliance(matrix), 1 / stiffnessUnit));
            return;
        }

        const string HowToMap = "name the file that gives each row's node and component under \"dofs\"";
        RefuseFeKeys(entry, $"the rows of {Path.GetFileName(path)} have no labels; {HowToMap}");
        if (matrix.Rows == nodes - 1 && matrix.RowLabels is not null)
        {
            throw new InputException(path, null, "its first cell is no number, so its first row and column are taken "
                + $"for labels; that leaves {matrix.Rows} rows for {nodes} nodes");
        }

        if (matrix.Rows != nodes)
            throw new InputException(path, null, $"the matrix is {matrix.Rows} × {matrix.Columns}, "
                + $"but {Path.GetFileName(draft.FileOf("joint.nodes"))} has {nodes} nodes; if it has other freedoms too, {HowToMap}");
        double[] ordered = RowLabels.InNodeOrder(matrix, path, draft);
        if (kind == "stiffness")
            part.StiffnessArrayId = draft.Upload.AddArray(Scaled(ordered, stiffnessUnit));
        else
            part.ComplianceArrayId = draft.Upload.AddArray(Scaled(ordered, 1 / stiffnessUnit));
    }

    /// <summary>
    /// The map beside a matrix that has one row per node, unless it is of another matrix or changes nothing.
    /// </summary>
    private static string? MapOfPlain(string path, JointDraft draft)
    {
        if (FreedomMap.Beside(path) is not string map)
            return null;
        Freedom[] freedoms = FreedomMap.ReadAny(map, draft.Joint.Nodes.Count);
        if (freedoms.Length != draft.Joint.Nodes.Count)
        {
            draft.Warn(
                map,
                $"it is not used: it names {freedoms.Length:N0} rows, and {Path.GetFileName(path)} has one per node");
            return null;
        }

        string[] named = Array.ConvertAll(freedoms, freedom => $"{freedom.Node}");
        if (!named.ToHashSet().SetEquals(draft.NodeIndex.Keys))
        {
            throw new InputException(
                map, null, "it lies beside the matrix, but names other nodes than the joint's; map them with a "
                + "\"zone\" table, or say \"dofs\": false if row i belongs to node i");
        }

        return named.SequenceEqual(draft.Joint.Nodes.Select(node => node.Id)) ? null : map;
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
        FileMatrix[] fitting = name is not null ? [.. file.Matrices.Where(matrix => matrix.Name.Equals(name, StringComparison.OrdinalIgnoreCase))]
            : file.Matrices is [FileMatrix lone]
                && (lone.Name == InputFile.StemOf(path) || !OtherName().IsMatch(lone.Name)) ? [lone]
            : [.. file.Matrices.Where(matrix => usualName.IsMatch(matrix.Name) && matrix.Rows > 1)];
        return fitting is [FileMatrix only] ? only : throw new InputException(path, null, name is not null
            ? $"{(fitting.Length == 0 ? "no" : "more than one")} matrix is named {name}; {held}"
            : $"which matrix is meant cannot be told; {held}. Name it with {{\"file\": …, \"matrix\": …}}");
    }

    private static void RefuseFeKeys(JsonEntry entry, string cause)
    {
        if (FeKeys.Select(key => entry[key]).FirstOrDefault(given => given is not null) is { } unusable)
            throw unusable.Error(cause);
    }

    private static double[] Scaled(double[] values, double factor)
    {
        for (int i = 0; factor != 1 && i < values.Length; i++)
            values[i] *= factor;
        return values;
    }

    [GeneratedRegex(@"(^|\.)(K(?!4)|STIF)[^.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex StiffnessName();

    [GeneratedRegex(@"((^|\.)C|COMPL|FLEX)[^.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex ComplianceName();

    [GeneratedRegex(@"^([MB](AA|GG|XX|2|HH|DD|LL)|K4|M\d*$)|MASS|DAMP", RegexOptions.IgnoreCase)]
    private static partial Regex OtherName();
}
