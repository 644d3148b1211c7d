using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Shims;

/// <summary>
/// Reads shims as they were really made. Each row gives the thickness at one node, between one pair of parts, on one
/// aircraft. A node that has no row has no shim.
/// </summary>
public sealed class MadeShimTable
{
    private static readonly ColumnName Thickness = new("thickness", "shim", "shimthickness", "thicknessasmade");
    private static readonly ColumnName Piece = new("piece");
    private static readonly ColumnName Upper = new("upperPart", "upper", "toppart", "partabove");
    private static readonly ColumnName Lower = new("lowerPart", "lower", "bottompart", "partbelow");

    private readonly Joint _joint;
    private readonly Table _table;
    private readonly Column _node, _thickness;
    private readonly Column? _upper, _lower, _aircraft;
    private readonly Dictionary<string, int> _nodes;
    private readonly Dictionary<string, int> _samples = [];
    private readonly Interface[] _interfaces;

    /// <param name="joint">With its gap samples.</param>
    private MadeShimTable(string path, Joint joint)
    {
        var source = new TableSource(path) { UnitsFrom = "the default" };
        _table = Table.Open(source, [Headings.Node, Thickness], [Piece, Thickness]);
        (_joint, _interfaces) = (joint, new JointStack(joint).Interfaces);
        _nodes = joint.Nodes.Index().ToDictionary(node => node.Item.Id, node => node.Index);
        _node = _table.Take(Headings.Node) ?? throw _table.HeaderError(
            "a piece's name does not say where it lies. Keep the rows of the shim table, one for each node, and give "
            + "all those of a flat piece the same thickness");
        _thickness = _table.Require(Thickness);
        (_upper, _lower) = (_table.Take(Upper), _table.Take(Lower));
        _aircraft = _table.Columns.FirstOrDefault(column => Headings.Of(column) == Meaning.Aircraft);
    }

    /// <exception cref="InputException">The file cannot be used.</exception>
    public static MadeShim[] Read(string path, Joint joint) => new MadeShimTable(path, joint).Read();

    private MadeShim[] Read()
    {
        if (_thickness.UnreadUnit is not null || _thickness.DoubtfulUnit is not null)
            throw _table.HeaderError(
                $"the unit of column {_thickness.Label} is not clear; head it as in thickness [mm]");
        if (_aircraft is null && _joint.Samples.Count > 1)
            throw _table.HeaderError(
                "a shim belongs to one aircraft, and the joint has several; add a column 'aircraft'");
        RequireNoOtherThickness();

        SortedDictionary<(int Sample, int Face), SortedDictionary<int, double>> shims = [];
        foreach (TableRow row in _table.Rows)
        {
            int sample = SampleOf(row);
            int node = _nodes.TryGetValue(_table.Id(row, _node), out int known)
                ? known
                : throw _table.Error(row, _node, $"the joint has no node {InputException.Quote(row[_node.Index])}");
            (int, int) key = (sample, InterfaceOf(row, node));
            if (!(shims.TryGetValue(key, out var own) ? own : shims[key] = []).TryAdd(node, ThicknessIn(row)))
                throw _table.Error(row, "this node has a thickness between these parts already");
        }

        if (shims.Count == 0)
            throw new InputException(_table.Path, null, "it has no shims");
        _table.Units.RequireSettled(_thickness, shims.Values.Max(own => own.Values.Max()));
        return [.. shims.Select(shim => ToWire(shim.Key, shim.Value)).Where(shim => shim.Nodes.Count > 0)];
    }

    private static MadeShim ToWire((int Sample, int Face) key, SortedDictionary<int, double> thicknesses) => new()
    {
        Sample = key.Sample,
        InterfaceIndex = key.Face,
        Nodes = { thicknesses.Where(at => at.Value > 0).Select(at => at.Key) },
        Thicknesses = { thicknesses.Values.Where(thickness => thickness > 0) },
    };

    /// <summary>A shop may write what it made in a new column, beside the thickness that was planned.</summary>
    private void RequireNoOtherThickness()
    {
        static bool MayBeMade(Column column) => Headings.WordsOf(column.Title)
            .Any(word => word is "thickness" or "actual" or "made" or "measured" or "built");
        if (_table.Columns.FirstOrDefault(column => column != _thickness && MayBeMade(column)) is Column other)
        {
            throw _table.HeaderError(
                $"column {other.Label} may hold thicknesses too; keep only those as made, in the column 'thickness'");
        }
    }

    /// <summary>No row is left out, since a slip in its name would lose a shim in silence.</summary>
    private int SampleOf(TableRow row)
    {
        if (_aircraft is null)
            return 0;
        string name = _table.Id(row, _aircraft);
        if (_samples.TryGetValue(name, out int known))
            return known;
        int[] Named(Func<string, bool> fits) =>
            [.. _joint.Samples.Index().Where(at => fits(at.Item)).Select(at => at.Index)];
        int[] exact = Named(own => own == name);
        return _samples[name] = (exact.Length > 0 ? exact : Named(own => AircraftNames.AreOne(own, name))) switch
        {
            [] => throw _table.Error(
                row, _aircraft,
                $"this shim is for {InputException.Quote(name)}, but the gaps are those of "
                + $"{InputException.Quote(string.Join(", ", _joint.Samples.Take(8)))}; keep only their rows"),
            [int only] => only,
            _ => throw _table.Error(row, _aircraft, "several of the joint's aircraft have this name"),
        };
    }

    private int InterfaceOf(TableRow row, int node)
    {
        bool Names(Column? column, int part) =>
            column is null || row[column.Index].Equals(_joint.Parts[part].Name, StringComparison.OrdinalIgnoreCase);
        Interface[] there = Array.FindAll(_interfaces, face => face.Nodes.BinarySearch(node) >= 0);
        if (Array.FindAll(there, face => Names(_upper, face.Upper) && Names(_lower, face.Lower)) is [Interface only])
            return Array.IndexOf(_interfaces, only);
        string pairs = string.Join("; ", there.Select(_joint.NameOf).DefaultIfEmpty("none"));
        throw _table.Error(row, "name the parts above and below the shim in the columns 'upperPart' and 'lowerPart'. "
            + $"The pairs at this node are: {pairs}");
    }

    private double ThicknessIn(TableRow row) =>
        _table.Length(row, _thickness) is >= 0 and var thickness && thickness <= Limits.ShimThickness
            ? thickness
            : throw _table.Error(row, _thickness, $"must be from 0 to {Limits.ShimThickness} mm");
}
