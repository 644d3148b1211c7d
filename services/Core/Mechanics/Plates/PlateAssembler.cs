using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;
using static FixtureMesh.Mechanics.Plates.PlateElements;

namespace FixtureMesh.Mechanics.Plates;

/// <summary>Meshes a plate, with lines through its stringers, props and zone nodes, and assembles its sparse stiffness.</summary>
public sealed class PlateAssembler
{
    private const int MostElements = 500_000;

    private readonly Plate _plate;
    private readonly MeshLines _x, _y;
    private readonly List<double> _terms = [];

    /// <summary>Without stringers, bending does not stretch the plate, and u and v are left out.</summary>
    private readonly int _perNode;

    private PlateAssembler(Plate plate, double[] x, double[] y)
    {
        double size = plate.ElementSize ?? Math.Min(LeastSpacing(x, y), Math.Min(plate.XMax - plate.XMin, plate.YMax - plate.YMin) / 8);
        RequireSize(((plate.XMax - plate.XMin) / size + 1) * ((plate.YMax - plate.YMin) / size + 1));
        IEnumerable<double> Stringers(bool crossesX) => plate.Stringers.SelectMany(bar => bar.IsAlongX == crossesX ? new[] { bar.From, bar.To } : [bar.At]);
        _x = new MeshLines(plate.XMin, plate.XMax, size, [.. plate.Props.Select(prop => prop.X), .. Stringers(true), .. x]);
        _y = new MeshLines(plate.YMin, plate.YMax, size, [.. plate.Props.Select(prop => prop.Y), .. Stringers(false), .. y]);
        RequireSize((double)_x.Count * _y.Count);
        (_plate, _perNode) = (plate, plate.Stringers.Count > 0 ? Freedoms : U);
    }

    /// <param name="x">The zone nodes' first coordinates. The nodes must lie on the plate.</param>
    /// <exception cref="InvalidJointException">The mesh would be too fine, or is too coarse to tell the zone's nodes apart.</exception>
    public static SparsePart Assemble(Plate plate, double[] x, double[] y)
    {
        var assembler = new PlateAssembler(plate, x, y);
        if (x.Zip(y).Select(node => (assembler._x.Nearest(node.First), assembler._y.Nearest(node.Second))).Distinct().Count() < x.Length)
            throw new InvalidJointException(
                "two nodes of the zone fall on one node of the plate's mesh; give a smaller element size, or remove nodes that nearly coincide");
        assembler.AddSkin();
        foreach (Stringer bar in plate.Stringers)
            assembler.AddStringer(bar);
        return new SparsePart(
            assembler._x.Count * assembler._y.Count * assembler._perNode, assembler._terms.ToArray(), assembler.Normals(x, y), [.. assembler.Supports()]);
    }

    /// <summary>The same, with a gauge on each face. A face's place is in the coordinates of the plate.</summary>
    public static GaugedPart AssembleWithGauges(Plate plate, double[] x, double[] y)
    {
        PlateGauges gauges = new PlateAssembler(plate, x, y).PlaceGauges();
        return new GaugedPart(Assemble(plate, x, y), gauges.Terms.ToArray(), [.. gauges.Faces]);
    }

    private static void RequireSize(double elements)
    {
        if (!(elements <= MostElements))
            throw new InvalidJointException(
                $"the plate's mesh would have about {elements:N0} elements, and may have {MostElements:N0}; give a larger element size");
    }

    private static double LeastSpacing(double[] x, double[] y)
    {
        (double X, double Y)[] nodes = [.. x.Zip(y).Order()];
        double least = double.PositiveInfinity;
        for (int i = 0; i < nodes.Length; i++)
        {
            for (int j = i + 1; j < nodes.Length && nodes[j].X - nodes[i].X < least; j++)
                least = double.Hypot(nodes[j].X - nodes[i].X, nodes[j].Y - nodes[i].Y) is > 0 and double distance ? Math.Min(least, distance) : least;
        }

        return least;
    }

    private int Freedom(int i, int j, int which) => (i * _y.Count + j) * _perNode + which;

    private PlateGauges PlaceGauges()
    {
        var gauges = new PlateGauges(_plate, _perNode);
        for (int i = 0; i < _x.Count - 1; i++)
        {
            for (int j = 0; j < _y.Count - 1; j++)
            {
                var centre = new Place((_x[i] + _x[i + 1]) / 2, (_y[j] + _y[j + 1]) / 2);
                int[] corners =
                    [Freedom(i, j, 0), Freedom(i + 1, j, 0), Freedom(i, j + 1, 0), Freedom(i + 1, j + 1, 0)];
                gauges.AddSkin(centre, _x[i + 1] - _x[i], _y[j + 1] - _y[j], corners);
            }
        }

        foreach (Stringer bar in _plate.Stringers)
        {
            foreach ((double middle, double length, int from, int to) in LengthsOf(bar))
                gauges.AddStringer(bar, bar.IsAlongX ? new(middle, bar.At) : new(bar.At, middle), length, from, to);
        }

        return gauges;
    }

    private void AddSkin()
    {
        Dictionary<(float, float), double[,]> bySize = [];
        for (int i = 0; i < _x.Count - 1; i++)
        {
            for (int j = 0; j < _y.Count - 1; j++)
            {
                (double a, double b) = (_x[i + 1] - _x[i], _y[j + 1] - _y[j]);
                if (!bySize.TryGetValue(((float)a, (float)b), out double[,]? element))
                    bySize[((float)a, (float)b)] = element = Rectangle(a, b, _plate.Thickness, _plate.Material);
                AddElement(element, [Freedom(i, j, 0), Freedom(i + 1, j, 0), Freedom(i, j + 1, 0), Freedom(i + 1, j + 1, 0)]);
            }
        }
    }

    private void AddStringer(Stringer bar)
    {
        foreach ((_, double length, int from, int to) in LengthsOf(bar))
            AddElement(Beam(length, _plate.Thickness, bar), [from, to]);
    }

    /// <summary>A stringer's elements, each with the first freedoms of its ends.</summary>
    private IEnumerable<(double Middle, double Length, int From, int To)> LengthsOf(Stringer bar)
    {
        (MeshLines along, int across) = bar.IsAlongX ? (_x, _y.Nearest(bar.At)) : (_y, _x.Nearest(bar.At));
        int Node(int line) => bar.IsAlongX ? Freedom(line, across, 0) : Freedom(across, line, 0);
        for (int line = along.Nearest(bar.From); line < along.Nearest(bar.To); line++)
            yield return (
                (along[line] + along[line + 1]) / 2, along[line + 1] - along[line], Node(line), Node(line + 1));
    }

    [MethodImpl(Simd.Hot)]
    private void AddElement(double[,] stiffness, ReadOnlySpan<int> firstFreedoms)
    {
        for (int i = 0; i < stiffness.GetLength(0); i++)
        {
            for (int j = i; j < stiffness.GetLength(0) && i % Freedoms < _perNode; j++)
            {
                if (j % Freedoms < _perNode && stiffness[i, j] != 0)
                    _terms.AddRange(firstFreedoms[i / Freedoms] + i % Freedoms, firstFreedoms[j / Freedoms] + j % Freedoms, stiffness[i, j]);
            }
        }
    }

    /// <summary>A zone node's deflection, interpolated within its element.</summary>
    private double[] Normals(double[] x, double[] y)
    {
        List<double> normals = [];
        for (int node = 0; node < x.Length; node++)
        {
            ((int i, double s), (int j, double t)) = (_x.Locate(x[node]), _y.Locate(y[node]));
            foreach ((int di, int dj, double weight) in new[] { (0, 0, (1 - s) * (1 - t)), (1, 0, s * (1 - t)), (0, 1, (1 - s) * t), (1, 1, s * t) })
                normals.AddRange(weight > 0 ? [Freedom(i + di, j + dj, W), node, weight] : []);
        }

        return [.. normals];
    }

    private IEnumerable<int> Supports()
    {
        int lastX = _x.Count - 1, lastY = _y.Count - 1;
        List<int> held = [.. _plate.Props.Select(prop => Freedom(_x.Nearest(prop.X), _y.Nearest(prop.Y), W))];
        for (int edge = 0; edge < 4; edge++)
        {
            // An edge that cannot deflect cannot slope along its own length either.
            int[] which = _plate.Edges[edge] switch
            {
                EdgeSupport.Clamped => [.. Enumerable.Range(0, _perNode)],
                EdgeSupport.Simple => [W, edge < 2 ? SlopeY : SlopeX],
                _ => [],
            };
            for (int k = 0; k <= (edge < 2 ? lastY : lastX); k++)
                held.AddRange(which.Select(freedom => edge < 2 ? Freedom(edge * lastX, k, freedom) : Freedom(k, (edge - 2) * lastY, freedom)));
        }

        // With no clamped edge, three freedoms stop the plate from sliding in its plane without straining it.
        return _perNode == U || _plate.Edges.Contains(EdgeSupport.Clamped) ? held : [.. held, Freedom(0, 0, U), Freedom(0, 0, V), Freedom(lastX, 0, V)];
    }
}
