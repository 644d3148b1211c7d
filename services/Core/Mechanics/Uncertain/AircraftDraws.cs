using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>
/// The random numbers of each draw. Each source of error has a stream of its own, so the others stay as they are when
/// one is set aside. A stored run is verified by drawing again, and any change here needs a new format version of the
/// events.
/// </summary>
internal sealed class AircraftDraws(AircraftErrors errors, Draws draws)
{
    private const int SampleStream = 0, StiffnessStream = 1, ForceStream = 2, FirstFieldStream = 3;
    private const int GaugeStream = ushort.MaxValue, ContactStream = GaugeStream - 1;

    public AircraftErrors Errors => errors;

    public int SampleOf(int draw) => draws.FirstSample + StreamOf(draw, SampleStream).Below(draws.Samples);

    /// <summary>The draw, before anything is known of the aircraft but its measurement.</summary>
    public double[] NormalsOf(int draw)
    {
        double[] normals = new double[errors.Normals];
        Fill(normals.AsSpan(AircraftErrors.OfStiffness), StreamOf(draw, StiffnessStream));
        Fill(normals.AsSpan(errors.OfForces), StreamOf(draw, ForceStream));
        foreach ((int field, Range own) in errors.OfFields.Index())
            Fill(normals.AsSpan(own), StreamOf(draw, FirstFieldStream + field));
        Fill(normals.AsSpan(errors.OfContacts), StreamOf(draw, ContactStream));
        return normals;
    }

    /// <summary>Gives the errors that a gauge would make on this draw.</summary>
    public SeededRandom GaugeOf(int draw) => StreamOf(draw, GaugeStream);

    [MethodImpl(Simd.Hot)]
    private static void Fill(Span<double> normals, SeededRandom random)
    {
        foreach (ref double normal in normals)
            normal = random.Normal();
    }

    private SeededRandom StreamOf(int draw, int stream)
    {
        ulong identity = ((ulong)draw << 16) + (ulong)stream;
        return new SeededRandom((long)SeededRandom.Mix(SeededRandom.Mix((ulong)draws.Seed + 1) + identity));
    }
}
