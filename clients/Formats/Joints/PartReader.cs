using FixtureMesh.Formats.Matrices;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

internal static class PartReader
{
    public static void Read(JsonEntry entry, JointDraft draft)
    {
        entry.WithKeys("name", "stiffness", "compliance");
        if ((entry["stiffness"] is null) == (entry["compliance"] is null))
            throw entry.Error("give either 'stiffness' or 'compliance'");
        string path = (entry["stiffness"] ?? entry["compliance"])!.FilePath();
        int index = draft.Joint.Parts.Count, nodes = draft.Joint.Nodes.Count;
        draft.NoteFile($"joint.parts[{index}]", path);
        FileMatrix matrix = MatrixFiles.Read(path).Matrices[0];
        if (matrix.Rows != nodes || matrix.Columns != nodes)
            throw new InputException(path, null, $"the matrix is {matrix.Rows} × {matrix.Columns}, but {Path.GetFileName(draft.FileOf("joint.nodes"))} has {nodes} nodes");
        var part = new Part { Name = entry["name"]?.Text() ?? $"part {index + 1}" };
        if (entry["stiffness"] is null)
            part.ComplianceArrayId = draft.Upload.AddArray(matrix.ToDense());
        else
            part.StiffnessArrayId = draft.Upload.AddArray(matrix.ToDense());
        draft.Joint.Parts.Add(part);
    }
}
