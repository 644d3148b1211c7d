using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;
using Criterion = FixtureMesh.Domain.Criterion;
using Layout = FixtureMesh.Domain.Layout;

namespace FixtureMesh.ContactSolver;

/// <summary>Answers the calls for one layout's figures at every node.</summary>
/// <param name="model">With any shims in it.</param>
internal sealed class FieldAnswers(
    LoadedModel model, Layout layout, Criterion criterion, CancellationToken cancellation)
{
    /// <summary>
    /// The samples that are held at once. Their displacements share one reading of the parts' matrices.
    /// </summary>
    private const int SamplesAtOnce = 64;

    private readonly int[][] _interfaces = model.PointsByInterface();

    /// <summary>The worst at each node, over some samples.</summary>
    public async Task<MapLayoutResponse> MapAsync(AskedSamples asked)
    {
        double[] gaps = new double[model.Shape.Points.Length], forces = [.. gaps], over = [.. gaps];
        foreach (int[] some in asked.Samples.Chunk(SamplesAtOnce))
        {
            foreach (ContactField field in await asked.Scorer.SolveAsync(layout, some, cancellation))
            {
                for (int point = 0; point < gaps.Length; point++)
                {
                    gaps[point] = Math.Max(gaps[point], field.Gaps[point]);
                    forces[point] = Math.Max(forces[point], field.TrueForceAt(point));
                    over[point] += criterion.IsOpen(field.Gaps[point]) ? 1 : 0;
                }
            }
        }

        double[] shims =
            ThickestShims(asked.Samples.Select(asked.AsAsked).Where(sample => sample < model.Shape.Samples));
        InterfaceMap MapOf(int[] points) => new()
        {
            Gaps = { At(points, gaps) },
            ContactForces = { At(points, forces) },
            SharesOverTolerance = { At(points, over).Select(count => count / asked.Samples.Length) },
            Shims = { At(points, shims) },
            Pressures = { PressuresAt(points, forces) },
        };
        return new MapLayoutResponse { Interfaces = { _interfaces.Select(MapOf) } };
    }

    /// <summary>The solution on each interface of each sample.</summary>
    /// <param name="bending">Null leaves out the displacements.</param>
    public async IAsyncEnumerable<SolveLayoutResponse> EachAsync(int[] all, PartBending? bending)
    {
        foreach (int[] samples in all.Chunk(SamplesAtOnce))
        {
            ContactField[] fields = await AskedSamples.In(model, samples).SolveAsync(layout, cancellation);
            double[][][]? displacements = bending is null ? null : await DisplaceAsync(bending, fields);
            for (int i = 0; i < samples.Length; i++)
            {
                double[] shims = model.ShimsIn(samples[i]);
                foreach ((int face, int[] points) in _interfaces.Index())
                {
                    Interface pair = model.Stack.Interfaces[face];
                    double[] Moved(int part) =>
                        displacements is null ? [] : model.Stack.OnInterface(pair, part, displacements[part][i]);
                    yield return new SolveLayoutResponse
                    {
                        Sample = samples[i],
                        InterfaceIndex = face,
                        Gaps = { At(points, fields[i].Gaps) },
                        ContactForces = { At(points, fields[i].ContactForces) },
                        UpperDisplacements = { Moved(pair.Upper) },
                        LowerDisplacements = { Moved(pair.Lower) },
                        Shims = { At(points, shims) },
                        Pressures = { PressuresAt(points, fields[i].ContactForces) },
                    };
                }
            }
        }
    }

    /// <summary>Empty if there are no values.</summary>
    private static double[] At(int[] points, double[] values) =>
        values.Length > 0 ? Array.ConvertAll(points, point => values[point]) : [];

    private double[] PressuresAt(int[] points, double[] forces) => criterion.ReadsPressure
        ? Array.ConvertAll(points, point => forces[point] / model.Scorer.Condition.Areas![point])
        : [];

    private double[] ThickestShims(IEnumerable<int> samples) => samples.Select(model.ShimsIn).DefaultIfEmpty([])
        .Aggregate((thickest, shims) => [.. thickest.Zip(shims, Math.Max)]);

    /// <summary>Returns displacements by part, then sample, then node of that part.</summary>
    private async Task<double[][][]> DisplaceAsync(PartBending bending, ContactField[] fields)
    {
        (Joint joint, JointShape shape) = (model.Stored.Joint, model.Shape);
        double[][] closing = Array.ConvertAll(fields, field => field.ClosingForces(shape, layout));
        double[][][] displacements = new double[joint.Parts.Count][][];
        for (int part = 0; part < displacements.Length; part++)
        {
            double[][] forces = Array.ConvertAll(closing, sample => PartDisplacement.NetForces(shape, part, sample));
            displacements[part] = await bending.DisplaceAsync(joint, part, forces, cancellation);
            foreach ((double[] bent, ContactField field) in displacements[part].Zip(fields))
                PartDisplacement.AddRigidMotion(bent, shape, part, field);
        }

        return displacements;
    }
}
