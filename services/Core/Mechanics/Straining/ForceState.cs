using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>The forces between the parts of one solved sample, with room for one thread to read strains.</summary>
internal sealed class ForceState(int points)
{
    private double[] _byNode = [];

    /// <summary>By point: the fasteners' force, less the contact force. They are those that were solved for.</summary>
    public double[] Closing { get; private init; } = new double[points];

    public int Sample { get; set; }

    /// <inheritdoc cref="ContactField.Softness"/>
    public double Softness { get; set; } = 1;

    public FaceStrains Strains { get; } = new();

    public static ForceState Of(JointShape shape, Layout layout, ContactField field) =>
        new(0) { Closing = field.ClosingForces(shape, layout), Softness = field.Softness };

    /// <summary>Scratch space for the forces on one part.</summary>
    public Span<double> ByNode(int nodes) => (_byNode.Length < nodes ? _byNode = new double[nodes] : _byNode)
        .AsSpan(0, nodes);
}
