using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;

namespace FixtureMesh.Formats.Meshes;

/// <summary>Where a line meets a face, or passes nearest to it.</summary>
/// <param name="Offset">How far along the line that is.</param>
/// <param name="Miss">How far beside the line that is. It is 0 if the line goes through the face.</param>
internal readonly record struct Crossing(Face Face, double S, double T, double Offset, double Miss)
{
    public Vector3D Place => Face.At(S, T);

    /// <summary>Whether it is on a side of its face, where the part may end.</summary>
    public bool IsAtSide => Math.Min(Math.Min(S, T), 1 - (Face.Corners == 3 ? S + T : Math.Max(S, T))) < 0.01;

    /// <summary>It runs smoothly from one face to the next.</summary>
    public Vector3D Normal => Face.SmoothNormalAt(S, T);

    /// <summary>The FE nodes that it moves with. A weight under 1e-5 comes from the rounding of coordinates.</summary>
    public (int Node, double Weight)[] Shares()
    {
        int[] opening = Face.Opening;
        (int Node, double Weight)[] shares =
        [
            .. from own in Face.Nodes.Zip(Face.WeightsAt(S, T))
               where Math.Abs(own.Second) > 1e-5
               let nodes = own.First < 0 ? opening : [own.First]
               from node in nodes
               group own.Second / nodes.Length by node into parts
               select (parts.Key, parts.Sum()),
        ];
        double sum = shares.Sum(share => share.Weight);
        return Array.ConvertAll(shares, share => (share.Node, share.Weight / sum));
    }
}

/// <summary>The material that a shell stands for.</summary>
/// <param name="ToMiddle">From its nodes to the middle of its thickness.</param>
internal sealed record ShellBody(double Thickness, Vector3D ToMiddle);

/// <summary>A shell, or an outer face of a solid, over natural coordinates s and t that run from 0 to 1.</summary>
internal sealed class Face
{
    private readonly Vector3D[] _places;

    /// <param name="nodes">Three or four corners, and then as many midside nodes, of which any may be 0.</param>
    /// <param name="inside">A place in the solid behind it. Null for a shell.</param>
    public Face(int[] nodes, Func<int, Vector3D> placeOf, Vector3D? inside)
    {
        (Nodes, Corners, IsShell) = (nodes, nodes.Length / 2, inside is null);
        _places = [.. nodes.Select((node, index) => index >= Corners && node == 0 ? default : placeOf(node))];
        Centre = At(Middle, Middle);
        (Vector3D alongS, Vector3D alongT) = TangentsAt(Middle, Middle);
        Area = alongS.Cross(alongT).Length * (Corners == 3 ? 0.5 : 1);
        Normal = alongS.Cross(alongT).Unit.Toward(Centre - (inside ?? Centre));
        Radius = _places.Where((_, index) => index < Corners || nodes[index] != 0).Max(at => (at - Centre).Length);
        CornerNormals = new Vector3D[Corners];
    }

    public int[] Nodes { get; }

    /// <summary>Null for a face that caps an opening.</summary>
    public Element? Element { get; init; }

    /// <summary>
    /// If it caps an opening: the nodes around that. Its corner with an id below 0 moves by their mean.
    /// </summary>
    public int[] Opening { get; init; } = [];

    public int Corners { get; }

    /// <summary>About how far it lies inside the curved surface that it stands for.</summary>
    public double Sag =>
        CornerNormals.Select((normal, corner) => Math.Abs((_places[corner] - Centre).Dot(normal))).Max() / 2;

    public bool IsShell { get; }

    /// <summary>Null for a solid, and for a shell whose thickness is not known.</summary>
    public ShellBody? Body { get; set; }

    public Vector3D Centre { get; }

    public double Radius { get; }

    public double Area { get; }

    /// <summary>At its centre. A solid's points outward.</summary>
    public Vector3D Normal { get; set; }

    /// <summary>The mean normal of the faces that meet smoothly at each corner.</summary>
    public Vector3D[] CornerNormals { get; }

    /// <summary>The smooth piece of the part's skin that it belongs to, or −1 until that is known.</summary>
    public int Sheet { get; set; } = -1;

    /// <summary>The piece of that sheet, between tight bends, that it belongs to.</summary>
    public int Patch { get; set; } = -1;

    private double Middle => Corners == 3 ? 1.0 / 3 : 0.5;

    public Vector3D PlaceOf(int index) => _places[index];

    /// <summary>The side from a corner to the next, by its nodes, and the same from either face that has it.</summary>
    public (int, int) Side(int corner) =>
        (Nodes[corner], Nodes[(corner + 1) % Corners]) is var (a, b) && a < b ? (a, b) : (b, a);

    public int[] NodesOn(int side) => [Nodes[side], Nodes[(side + 1) % Corners], Nodes[Corners + side]];

    /// <summary>The smooth normal at a corner or a midside node.</summary>
    public Vector3D SmoothNormalOf(int index) =>
        index < Corners
            ? CornerNormals[index]
            : (CornerNormals[index - Corners] + CornerNormals[(index + 1) % Corners]).Unit;

    public double LengthOf(int side) => (_places[(side + 1) % Corners] - _places[side]).Length;

    /// <summary>
    /// The shape functions. A midside node that is present takes half its weight from each corner beside it.
    /// </summary>
    public double[] WeightsAt(double s, double t)
    {
        double[] weights = [.. LinearAt(s, t), .. new double[Corners]];
        ReadOnlySpan<double> bubbles = Corners == 3
            ? [(1 - s - t) * s, s * t, t * (1 - s - t)]
            : [s * (1 - s) * (1 - t), t * (1 - t) * s, s * (1 - s) * t, t * (1 - t) * (1 - s)];
        for (int side = 0; side < Corners; side++)
        {
            double midside = weights[Corners + side] = Nodes[Corners + side] == 0 ? 0 : 4 * bubbles[side];
            weights[side] -= midside / 2;
            weights[(side + 1) % Corners] -= midside / 2;
        }

        return weights;
    }

    public Vector3D At(double s, double t) => Blend(_places, WeightsAt(s, t));

    public Vector3D SmoothNormalAt(double s, double t) => Blend(CornerNormals, LinearAt(s, t)).Unit;

    public Vector3D NormalAtCorner(int corner)
    {
        (Vector3D alongS, Vector3D alongT) =
            TangentsAt(corner == 1 || (corner == 2 && Corners == 4) ? 1 : 0, corner > 1 ? 1 : 0);
        Vector3D normal = alongS.Cross(alongT);
        return normal.Length > 1e-3 * Area ? normal.Unit.Toward(Normal) : Normal;
    }

    /// <summary>Newton's method on the face as it is seen along the line, kept within the face.</summary>
    public Crossing Cross(Vector3D origin, Vector3D direction)
    {
        (double s, double t) = (Middle, Middle);
        for (int round = 0; round < 12; round++)
        {
            (Vector3D alongS, Vector3D alongT) = TangentsAt(s, t);
            Vector3D rest = origin - At(s, t);
            double area = alongS.Cross(alongT).Dot(direction);
            (double ds, double dt) =
                (rest.Cross(alongT).Dot(direction) / area, alongS.Cross(rest).Dot(direction) / area);
            if (!(Math.Abs(ds) + Math.Abs(dt) is > 1e-9 and < double.MaxValue))
                break;
            (double S, double T) before = (s, t);
            (s, t) = Clamped(s + ds, t + dt);
            if (Math.Abs(s - before.S) + Math.Abs(t - before.T) < 1e-9)
                break;
        }

        Vector3D step = At(s, t) - origin;
        return new Crossing(this, s, t, step.Dot(direction), step.Across(direction).Length);
    }

    private static Vector3D Blend(Vector3D[] values, double[] weights)
    {
        Vector3D sum = default;
        for (int i = 0; i < values.Length; i++)
            sum += values[i] * weights[i];
        return sum;
    }

    private double[] LinearAt(double s, double t) =>
        Corners == 3 ? [1 - s - t, s, t] : [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t];

    private (double S, double T) Clamped(double s, double t)
    {
        double beyond = Corners == 3 ? Math.Max(s + t - 1, 0) / 2 : 0;
        return (Math.Clamp(s - beyond, 0, 1), Math.Clamp(t - beyond, 0, 1));
    }

    /// <summary>A central difference is exact, since the shape is at most quadratic in each coordinate.</summary>
    private (Vector3D AlongS, Vector3D AlongT) TangentsAt(double s, double t) =>
        (At(s + 0.5, t) - At(s - 0.5, t), At(s, t + 0.5) - At(s, t - 0.5));
}
