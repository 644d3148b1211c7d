using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>
/// Makes the aircraft that may really be there. A joint that is c times as compliant has the gaps of one on which
/// every force is c times as high, so a draw changes only vectors and M serves them all.
/// <para>
/// Each source of error has a random stream of its own. So the others stay as they are when one is set aside. A stored
/// run is verified by drawing again, and any change here needs a new format version of the events.
/// </para>
/// </summary>
internal sealed class AircraftDraws(ContactCondition measured, Draws draws, GapFields fields)
{
    private const int SampleStream = 0, StiffnessStream = 1, ForceStream = 2, FirstFieldStream = 3;

    public int SampleOf(int draw) => draws.FirstSample + StreamOf(draw, SampleStream).Below(draws.Samples);

    /// <summary>Puts a draw in one sample of a condition that was derived from the measured one.</summary>
    public void Put(int draw, ContactCondition drawn, int slot)
    {
        int sample = SampleOf(draw);
        double softness = Math.Exp(draws.Uncertainty.Stiffness * StreamOf(draw, StiffnessStream).Normal());
        Span<double> gaps = drawn.InitialGaps(slot);
        measured.InitialGaps(sample).CopyTo(gaps);
        for (int row = 0; row < measured.LoadTerms.Length; row++)
            gaps[row] += (softness - 1) * measured.LoadTerms[row];
        for (int field = 0; field < fields.All.Length; field++)
            Add(fields.All[field], sample, StreamOf(draw, FirstFieldStream + field), gaps);
        measured.Shape.SetSpringTerms(gaps, ContactCondition.EmptyRest);

        SeededRandom random = StreamOf(draw, ForceStream);
        double StrengthOf(Hole hole) => softness * Math.Max(0, 1 + draws.Uncertainty.Force * random.Normal());
        drawn.SetStrengths(slot, softness, Array.ConvertAll(measured.Shape.Holes, StrengthOf));
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(GapField field, int sample, SeededRandom random, Span<double> gaps)
    {
        double[] normals = new double[field.Field.Normals];
        for (int normal = 0; normal < normals.Length; normal++)
            normals[normal] = random.Normal();
        double[] deviations = field.DeviationsIn(sample);
        for (int place = 0; place < field.Points.Length; place++)
            gaps[field.Points[place]] += deviations[place] * field.Field.At(place, normals);
    }

    private SeededRandom StreamOf(int draw, int stream)
    {
        ulong identity = ((ulong)draw << 16) + (ulong)stream;
        return new SeededRandom((long)SeededRandom.Mix(SeededRandom.Mix((ulong)draws.Seed + 1) + identity));
    }
}
