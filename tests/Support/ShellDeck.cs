using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Tests.Support;

/// <summary>Parts of four-node shells in one Nastran deck. Each grid has springs of its own for a stiffness.</summary>
internal sealed class ShellDeck : IDisposable
{
    private readonly OrderedDictionary<string, List<int>> _grids = [];
    private readonly List<string> _cards = ["BEGIN BULK"];

    public Scratch Files { get; } = new();

    /// <summary>The grids that the matrices leave out.</summary>
    public Func<int, bool> IsCondensed { get; set; } = _ => false;

    /// <summary>More keys of a part, by its name, or of the joint, under "joint".</summary>
    public Dictionary<string, string> Keys { get; } = [];

    public void AddCard(string card) => _cards.Add(card);

    /// <summary>Adds a grid of elements to a part, less those that are to be left open.</summary>
    public void Add(
        string part, int columns, int rows, Func<int, int, Vector3D> at, Func<int, int, bool>? isOpen = null,
        int property = 1)
    {
        int first = 1 + _grids.Values.Sum(grids => grids.Count);
        int Id(int i, int j) => first + i * (rows + 1) + j;
        string Corners(int i, int j) => $"{Id(i, j)},{Id(i + 1, j)},{Id(i + 1, j + 1)},{Id(i, j + 1)}";
        _grids.TryAdd(part, []);
        foreach ((int i, int j) in Enumerable.Range(0, columns + 1).SelectMany(
            _ => Enumerable.Range(0, rows + 1), (i, j) => (i, j)))
        {
            _grids[part].Add(Id(i, j));
            _cards.Add($"GRID,{Id(i, j)},,{at(i, j).X:F8},{at(i, j).Y:F8},{at(i, j).Z:F8}");
            if (i < columns && j < rows && isOpen?.Invoke(i, j) != true)
                _cards.Add($"CQUAD4,{Id(i, j)},{property},{Corners(i, j)}");
        }
    }

    /// <param name="holes">Rows of id, x, y and z.</param>
    /// <param name="pairs">The parts that touch, each pair as two letters.</param>
    public JointDraft Read(string holes, params string[] pairs)
    {
        string PartOf(string name)
        {
            IEnumerable<string> springs =
                from grid in _grids[name].Where(grid => !IsCondensed(grid))
                from axis in Enumerable.Range(1, 3)
                select $"{grid},{axis},{grid},{axis},1000.\n";
            Files.Write(name, string.Concat(springs));
            string keys = Keys.GetValueOrDefault(name, $"\"stiffness\": \"{name}\"");
            return $$"""{"name": "{{name}}", "grids": "all.bdf", {{keys}}}""";
        }

        Files.Write("all.bdf", string.Join('\n', _cards) + "\n");
        Files.Write("holes.csv", "id,x,y,z\n" + holes);
        IEnumerable<string> gaps =
            pairs.Select(pair => $$"""{"between": ["{{pair[0]}}", "{{pair[1]}}"], "uniform": 0.3}""");
        return JointReader.Read(Files.Write("joint.json", $$"""
            {"parts": [{{string.Join(',', _grids.Keys.Select(PartOf))}}], "holes": "holes.csv",
             {{Keys.GetValueOrDefault("joint")}}
             "gaps": [{{string.Join(',', gaps)}}], "fastenerForce": 100}
            """));
    }

    public void Dispose() => Files.Dispose();
}
