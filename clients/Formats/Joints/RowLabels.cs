using System.Text.RegularExpressions;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>A matrix whose labels are the nodes' ids may list them in an order of its own.</summary>
internal static partial class RowLabels
{
    public static double[] InNodeOrder(FileMatrix matrix, string path, IReadOnlyList<Node> nodes, JointDraft draft)
    {
        double[] dense = matrix.ToDense();
        if (matrix.RowLabels is not string[] labels)
            return dense;
        Dictionary<string, int> index = nodes.Index().ToDictionary(node => node.Item.Id, node => node.Index);
        int[] nodeOf = Array.ConvertAll(labels, label => NodeOf(label, index));
        if (nodeOf.Contains(-1) || nodeOf.Distinct().Count() < nodeOf.Length)
        {
            if (!CountRows(labels))
                draft.Warn(path, "its labels are not the nodes' ids, so row i is taken to belong to node i");
            return dense;
        }

        if (nodeOf.SequenceEqual(nodeOf.Order()))
            return dense;
        draft.Warn(path, "its labels are the nodes' ids in another order, so its rows are matched to nodes by them");
        double[] ordered = new double[dense.Length];
        for (int at = 0; at < dense.Length; at++)
            ordered[nodeOf[at / matrix.Rows] * matrix.Rows + nodeOf[at % matrix.Rows]] = dense[at];
        return ordered;
    }

    /// <summary>Node 12 may be labelled 12, 12.0, N12 or "Grid 12". Returns -1 for a label of no node.</summary>
    private static int NodeOf(string label, Dictionary<string, int> index)
    {
        if (index.TryGetValue(label, out int node))
            return node;
        bool isNumber = Numbers.TryReal(NodePrefix().Replace(label, ""), out double id) && double.IsInteger(id);
        return isNumber ? index.GetValueOrDefault($"{id:F0}", -1) : -1;
    }

    /// <summary>Whether the labels only number the rows, as pandas and R do when they are given none.</summary>
    private static bool CountRows(string[] labels) => Enumerable.Range(0, 2).Any(first =>
        labels.Index().All(label => label.Item.TrimStart('V', 'X') == $"{first + label.Index}"));

    [GeneratedRegex(@"^(node|grid|n|g)[\s_-]*", RegexOptions.IgnoreCase)]
    private static partial Regex NodePrefix();
}
