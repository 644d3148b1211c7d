using System.Runtime.InteropServices;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Plates;
using FixtureMesh.Mechanics.Straining;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>
/// Checks a part's inside, and completes it with the whole stiffness that the part's reduction drops.
/// </summary>
/// <param name="covered">Holds just the nodes that the part covers.</param>
/// <param name="field">The part's place in the request.</param>
internal sealed class InsideKeeper(ModelFolder folder, Joint covered, Part part, string field)
{
    private const int TripleBytes = 3 * sizeof(double);

    /// <summary>Null if the part asks for none.</summary>
    public V1.PartInside? Keep()
    {
        if (part.Inside is null)
            return null;
        try
        {
            return Counted(part.Plate is null ? OfMatrix() : OfPlate());
        }
        catch (InvalidJointException fault)
        {
            throw Refusal.Invalid(field, fault.Message);
        }
    }

    /// <summary>A stored joint may come back with other gaps, and its insides are whole already.</summary>
    private V1.PartInside OfMatrix()
    {
        string own = field + ".inside";
        SparseStiffness stiffness = (part.SparseStiffness ?? part.Inside.Stiffness)?.Clone()
            ?? throw Refusal.Invalid(own, "needs a plate or a sparse stiffness; a reduced matrix has no inside");
        SparsePart whole = SparseParts.Read(stiffness, covered.Nodes.Count, folder, own);
        SparseParts.ReadTriples(
            folder, part.Inside.GaugesArrayId, Limits.SparseTerms, 3 * CountFaces(own), whole.Freedoms, own);
        return new V1.PartInside(part.Inside) { Stiffness = WithTemporarySupports(stiffness, whole) };
    }

    private int CountFaces(string own)
    {
        const int FaceBytes = GaugedFace.Values * sizeof(double);
        long bytes = JointChecks.SizeOfArray(folder, part.Inside.FacesArrayId, own + ".faces_array_id");
        Refusal.Unless(
            bytes % FaceBytes == 0 && bytes / FaceBytes <= Limits.Faces,
            own + ".faces_array_id",
            $"must hold six values for each of up to {Limits.Faces:N0} faces");
        bool IsFace(double[] values) =>
            values.All(double.IsFinite) && GaugedFace.Of(values) is { Young: >= 0, Poisson: > -1 and <= 0.5 };
        Refusal.Unless(
            folder.ReadRows(part.Inside.FacesArrayId, GaugedFace.Values).All(IsFace),
            own + ".faces_array_id",
            "must hold finite places, and possible materials");
        return (int)(bytes / FaceBytes);
    }

    private V1.PartInside OfPlate()
    {
        double[] x = [.. covered.Nodes.Select(node => node.X)], y = [.. covered.Nodes.Select(node => node.Y)];
        GaugedPart plate = PlateAssembler.AssembleWithGauges(Plates.Check(part.Plate, covered, field), x, y);
        var stiffness = new SparseStiffness
        {
            Freedoms = plate.Stiffness.Freedoms,
            TermsArrayId = Store(plate.Stiffness.Terms.Span),
            NormalsArrayId = Store(plate.Stiffness.Normals.Span),
            Supports = { plate.Stiffness.Supports },
        };
        return new V1.PartInside
        {
            Stiffness = WithTemporarySupports(stiffness, plate.Stiffness),
            GaugesArrayId = Store(plate.Gauges.Span),
            FacesArrayId = Store([.. plate.Faces.SelectMany(face => face.ToValues())]),
        };
    }

    private SparseStiffness WithTemporarySupports(SparseStiffness stiffness, SparsePart whole)
    {
        int[] held = part.IsFloating() ? FloatingReducer.FreedomsToHold(stiffness, whole, covered, field) : [];
        stiffness.TemporarySupports.Clear();
        stiffness.TemporarySupports.AddRange(held);
        return stiffness;
    }

    private string Store(ReadOnlySpan<double> values) => folder.Arrays.Add(MemoryMarshal.AsBytes(values));

    private V1.PartInside Counted(V1.PartInside inside)
    {
        long BytesOf(string id) => folder.Arrays.SizeOf(id)!.Value;
        return new V1.PartInside(inside)
        {
            Faces = (int)(BytesOf(inside.FacesArrayId) / (GaugedFace.Values * sizeof(double))),
            GaugeTerms = BytesOf(inside.GaugesArrayId) / TripleBytes,
            StiffnessTerms = BytesOf(inside.Stiffness.TermsArrayId) / TripleBytes,
            NormalTerms = BytesOf(inside.Stiffness.NormalsArrayId) / TripleBytes,
        };
    }
}
