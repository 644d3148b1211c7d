using FixtureMesh.Formats.Tables;
using FixtureMesh.Formats.Text;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>A joint as it is read from files, with the file that each of its fields came from.</summary>
public sealed class JointDraft
{
    private readonly Dictionary<string, string> _files = [];
    private readonly List<string> _warnings = [];

    internal JointDraft(string path) => _files["joint"] = path;

    public JointUpload Upload { get; } = new();

    public Joint Joint => Upload.Joint;

    /// <summary>What was left out or assumed while reading.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    internal Units Units { get; set; } = Units.Standard;

    internal Dictionary<string, int> NodeIndex { get; } = [];

    /// <summary>The file behind a field that the model store has refused, such as joint.parts[1].stiffness_array_id.</summary>
    public string? FileOf(string field) =>
        _files.Where(source => field.StartsWith(source.Key, StringComparison.Ordinal)).OrderByDescending(source => source.Key.Length).FirstOrDefault().Value;

    internal void NoteFile(string field, string file) => _files[field] = file;

    internal void Warn(string file, string warning) => _warnings.Add($"{file}: {warning}");

    /// <summary>The index of the node that a cell names.</summary>
    internal int NodeOf(Table table, TableRow row, Column column) => NodeIndex.TryGetValue(table.Id(row, column), out int node)
        ? node
        : throw table.Error(row, column, $"node {InputException.Quote(row[column.Index])} is not in {Path.GetFileName(FileOf("joint.nodes"))}");

    /// <summary>Reads a table's entry: a file name, or an object that also says how to read it.</summary>
    internal static TableSource TableOf(JsonEntry entry, params string[] moreKeys)
    {
        if (!entry.IsObject)
            return new TableSource(entry.FilePath());
        entry.WithKeys(["file", "encoding", "decimal", .. moreKeys]);
        return new TableSource(entry.Require("file").FilePath())
        {
            Encoding = entry["encoding"] is { } name ? TextFile.EncodingNamed(name.Text()) ?? throw name.Error("is not a known encoding; try one such as \"windows-1252\"") : null,
            DecimalMark = entry["decimal"] is { } mark ? mark.Text() is "." or "," ? mark.Text()[0] : throw mark.Error("must be \".\" or \",\"") : null,
        };
    }
}
