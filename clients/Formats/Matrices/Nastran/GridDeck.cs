namespace FixtureMesh.Formats.Matrices.Nastran;

internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => a + b * -1;

    public static Vector3D operator *(Vector3D a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}

/// <summary>The GRID cards of a deck: where each lies, and which way its components point, in the basic system.</summary>
internal sealed class GridDeck
{
    private const int DeepestChain = 200;

    private readonly OrderedDictionary<int, Card> _grids = [];
    private readonly Dictionary<int, (Card Card, int FirstField)> _definitions = [];
    private readonly Dictionary<int, Frame> _frames = new() { [0] = new Frame('R', default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)) };
    private readonly Card? _defaults;

    public GridDeck(string path)
    {
        foreach (Card card in BulkData.Read(path, "GRID", "GRDSET", "CORD1R", "CORD1C", "CORD1S", "CORD2R", "CORD2C", "CORD2S"))
        {
            if (card.Name == "GRDSET")
                _defaults = card;
            else if (card.Name != "GRID")
                _definitions[card.Integer(0)] = (card, 0);
            else if (!_grids.TryAdd(card.Integer(0), card) && !_grids[card.Integer(0)].Fields.SequenceEqual(card.Fields))
                throw card.Error($"grid {card[0]} is given differently at line {_grids[card.Integer(0)].Line}");
            if (card.Name.StartsWith("CORD1", StringComparison.Ordinal) && card[4].Length > 0)
                _definitions[card.Integer(4)] = (card, 4);
        }
    }

    public IReadOnlyList<int> Ids => _grids.Keys;

    public bool Has(int grid) => _grids.ContainsKey(grid);

    public Vector3D Position(int grid) => Position(grid, 0);

    /// <summary>The directions of a grid's components 1, 2 and 3.</summary>
    public Vector3D[] Directions(int grid) => FrameOf(_grids[grid].Integer(5, _defaults?.Integer(5, 0) ?? 0), _grids[grid], 0).DirectionsAt(Position(grid));

    private static Vector3D Point(Card card, int field) => new(card.Real(field, 0), card.Real(field + 1, 0), card.Real(field + 2, 0));

    private Vector3D Position(int grid, int depth) =>
        FrameOf(_grids[grid].Integer(1, _defaults?.Integer(1, 0) ?? 0), _grids[grid], depth).ToBasic(Point(_grids[grid], 2));

    // A system is given by its origin, a point on its z axis and a point in its xz plane: as coordinates, or as grids.
    private Frame FrameOf(int id, Card user, int depth)
    {
        if (_frames.TryGetValue(id, out Frame? known))
            return known;
        if (!_definitions.TryGetValue(id, out (Card Card, int FirstField) given) || depth > DeepestChain)
            throw user.Error($"coordinate system {id} is {(depth > DeepestChain ? "defined in terms of itself" : "not defined in this file")}");
        Card card = given.Card;
        Vector3D[] points = [.. Enumerable.Range(0, 3).Select(i => card.Name[4] == '2'
            ? FrameOf(card.Integer(1, 0), card, depth + 1).ToBasic(Point(card, 2 + 3 * i))
            : card.Integer(given.FirstField + 1 + i) is int grid && Has(grid) ? Position(grid, depth + 1) : throw card.Error("it names a grid that is not in this file"))];
        Vector3D z = points[1] - points[0], y = z.Cross(points[2] - points[0]);
        if (!(y.Length > 0))
            throw card.Error("its three points lie on one line");
        (z, y) = (z * (1 / z.Length), y * (1 / y.Length));
        return _frames[id] = new Frame(card.Name[5], points[0], y.Cross(z), y, z);
    }

    /// <param name="Kind">R for (x, y, z), C for (r, θ, z) and S for (r, θ, φ). Angles are in degrees.</param>
    private sealed record Frame(char Kind, Vector3D Origin, Vector3D X, Vector3D Y, Vector3D Z)
    {
        public Vector3D ToBasic(Vector3D local)
        {
            (double second, double third) = (double.DegreesToRadians(local.Y), double.DegreesToRadians(local.Z));
            return Origin + Kind switch
            {
                'C' => Outward(second) * local.X + Z * local.Z,
                'S' => (Outward(third) * Math.Sin(second) + Z * Math.Cos(second)) * local.X,
                _ => X * local.X + Y * local.Y + Z * local.Z,
            };
        }

        public Vector3D[] DirectionsAt(Vector3D basic)
        {
            Vector3D offset = basic - Origin, outward = Outward(Math.Atan2(offset.Dot(Y), offset.Dot(X))), around = Z.Cross(outward);
            double polar = Math.Atan2(offset.Dot(outward), offset.Dot(Z));
            Vector3D radial = outward * Math.Sin(polar) + Z * Math.Cos(polar);
            return Kind switch { 'C' => [outward, around, Z], 'S' => [radial, around.Cross(radial), around], _ => [X, Y, Z] };
        }

        private Vector3D Outward(double angle) => X * Math.Cos(angle) + Y * Math.Sin(angle);
    }
}
