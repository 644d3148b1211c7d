using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Formats.Decks;

/// <summary>
/// What a deck says of one freedom: that it is a weighted sum of others. A held one is the sum of none.
/// </summary>
/// <param name="Name">For people, such as "RBE2 50".</param>
internal sealed record Constraint(string Name, (Freedom Freedom, double Weight)[] Terms)
{
    public static Constraint Held { get; } = new("a support", []);

    /// <summary>Why the sum is not known, if it is not. It ends a sentence about the freedom.</summary>
    public string? Fault { get; private init; }

    public bool IsHeld => Terms.Length == 0 && Fault is null;

    public static Constraint Unknown(string fault) => new("", []) { Fault = fault };

    /// <summary>The first term of Σ a u = 0, from the others.</summary>
    public static Constraint FromEquation(string name, IReadOnlyList<(Freedom Freedom, double Weight)> terms) =>
        terms[0].Weight == 0
            ? Unknown($"its coefficient in {name} is 0")
            : new(name, [.. terms.Skip(1).Select(term => (term.Freedom, -term.Weight / terms[0].Weight))]);

    /// <summary>A freedom that moves rigidly with another node: u = u₀ + θ × arm.</summary>
    /// <param name="direction">The freedom's own.</param>
    /// <param name="axes">The directions of the other node's components.</param>
    /// <param name="turnAbout">The freedom that holds the other node's rotation about an axis, from 0.</param>
    public static Constraint Rigid(
        string name, Freedom dependent, Vector3D direction, int node, Vector3D[] axes, Vector3D arm,
        Func<int, Freedom>? turnAbout = null)
    {
        turnAbout ??= axis => new Freedom(node, axis + 4);
        bool isRotation = dependent.Component > 3;
        IEnumerable<(Freedom, double)> shifts =
            axes.Select((axis, index) => (new Freedom(node, index + 1), isRotation ? 0 : axis.Dot(direction)));
        IEnumerable<(Freedom, double)> turns =
            axes.Select((axis, index) => (turnAbout(index), (isRotation ? axis : axis.Cross(arm)).Dot(direction)));
        return new Constraint(name, [.. shifts.Concat(turns).Where(term => term.Item2 != 0)]);
    }
}
