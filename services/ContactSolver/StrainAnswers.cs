using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver;

/// <summary>Answers the calls about what one layout does to each part.</summary>
/// <param name="model">With any shims in it.</param>
internal sealed class StrainAnswers(LoadedModel model, Layout layout, int[] samples, CancellationToken cancellation)
{
    private readonly V1.Joint _joint = model.Stored.Joint;

    /// <param name="given">The holes in the caller's order.</param>
    public async Task<V1.SolveStrainResponse> StrainsAsync(StrainLimit? limit, int[] given, bool includesFaces)
    {
        StrainSurvey survey = await StrainSurvey.OfAsync(model.Scorer, layout, samples, cancellation);
        (double pressure, int point) = survey.Pressure;
        var loading = new V1.PartLoading
        {
            MaxPressure = pressure,
            PressureNode = point < 0 ? "" : _joint.Nodes[model.Shape.Points[point].Node].Id,
            WorstStep = limit is null ? null : await WorstStepAsync(given, limit),
        };
        foreach ((int index, V1.Part part) in _joint.Parts.Index().Where(part => !part.Item.Rigid))
            loading.Parts.Add(StrainOf(part, Array.Find(survey.Parts, own => own.Part.Index == index), limit));

        V1.StrainMap MapOf(PartSurvey part) => new()
        {
            Part = part.Part.Index,
            Nodes = { part.MapOn(model.Shape) },
            Faces = { includesFaces ? part.Strains : [] },
        };
        return new V1.SolveStrainResponse { Loading = loading, Maps = { survey.Parts.Select(MapOf) } };
    }

    public async IAsyncEnumerable<V1.SolvePartForcesResponse> ForcesAsync()
    {
        foreach (int sample in samples)
        {
            ContactField field = (await model.Scorer.SolveAsync(layout, [sample], cancellation))[0];
            double[] closing = field.ClosingForces(model.Shape, layout);
            for (int part = 0; part < _joint.Parts.Count; part++)
            {
                double[] net = PartDisplacement.NetForces(model.Shape, part, closing);
                IEnumerable<double> forces = net.Zip(PartBending.LoadsOf(_joint, part), (own, load) => own + load);
                yield return new V1.SolvePartForcesResponse { Sample = sample, Part = part, Forces = { forces } };
            }
        }
    }

    private V1.PartStrain StrainOf(V1.Part part, PartSurvey? survey, StrainLimit? limit)
    {
        if (survey is null)
            return new V1.PartStrain { Part = part.Name, Note = part.StrainNote() };

        (double strain, int face, int sample) = survey.Worst;
        (GaugedFace worst, double most) = (survey.Part.Inside.Faces[face], limit?.Of(part.Name) ?? 0);
        var found = new V1.PartStrain
        {
            Part = part.Name,
            MaxStrain = strain,
            Place = new V1.Vector { X = worst.Centre.X, Y = worst.Centre.Y, Z = worst.Centre.Z },
            Element = worst.Element,
            Sample = _joint.Samples[sample],
            Limit = most,
            OverLimit = most > 0 && !limit!.AllowsUse(strain / most),
            Note = part.StrainNote(),
        };
        if (survey.Stress is double stress)
            found.MaxStress = stress;
        return found;
    }

    /// <summary>Elastic fasteners have every step in their measures.</summary>
    private async Task<V1.StepStrain?> WorstStepAsync(int[] steps, StrainLimit limit)
    {
        if (model.Shape.Fasteners.HasOrder || steps.Length == 0)
            return null;
        double[] uses = await StrainSurvey.UseByStepAsync(model.Scorer, steps, samples, limit, cancellation);
        int worst = uses.IndexOf(uses.Max());
        return new V1.StepStrain { Step = worst + 1, Hole = _joint.Holes[steps[worst]].Id, StrainUse = uses[worst] };
    }
}
