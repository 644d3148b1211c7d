using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>Reads from the model store what changes from one aircraft to the next.</summary>
internal sealed class ConditionLoader(Peers peers, Retries retries, PartBending bending)
{
    public Task<GetModelResponse> GetModelAsync(string modelId, CancellationToken cancellation) => retries.RunAsync(
        token => peers.Models.GetModelAsync(new() { ModelId = modelId }, cancellationToken: token).ResponseAsync,
        cancellation);

    public async Task FillAsync(
        ContactCondition condition, Joint joint, JointStack stack, CancellationToken cancellation)
    {
        JointShape shape = condition.Shape;

        // Gaps that were measured with fasteners in place have the bends of the loads in them already.
        Task<double[]> BendOfAsync(Part _, int part) => joint.MeasuredWith.Count > 0
            ? Task.FromResult(new double[stack.NodesOf(part).Length])
            : bending.UnderLoadsAsync(joint, part, cancellation);
        double[][] bends = await Task.WhenAll(joint.Parts.Select(BendOfAsync));
        double[] loadTerms = condition.LoadTerms = new double[shape.Rows];
        foreach ((Interface face, string id) in stack.Interfaces.Zip(joint.GapArrayIds))
        {
            int[] points = shape.PointsBetween(face.Upper, face.Lower);
            double[] upper = stack.OnInterface(face, face.Upper, bends[face.Upper]);
            double[] lower = stack.OnInterface(face, face.Lower, bends[face.Lower]);
            for (int i = 0; i < points.Length; i++)
                loadTerms[points[i]] = lower[i] - upper[i];
            await ReadRowsAsync(id, points.Length, SetGaps, cancellation);

            // Constant loads bend each part by a fixed amount, so they only change the initial gaps.
            void SetGaps(int sample, double[] measured)
            {
                Span<double> gaps = condition.InitialGaps(sample);
                for (int i = 0; i < points.Length; i++)
                    gaps[points[i]] = measured[i] - upper[i] + lower[i];
            }
        }

        foreach (MadeShim shim in joint.MadeShims)
            PutIn(shim, condition, stack.Interfaces[shim.InterfaceIndex]);
        foreach (LoosePart loose in shape.LooseParts)
            AddLoads(condition, loose, joint.Parts[loose.Part].Loads);
        condition.EmptyTheHoles();
        if (joint.MeasuredWith.Count > 0)
            Unfasten(condition, joint);
    }

    /// <summary>Ask only if every sample of every pair has such an error.</summary>
    public async Task<FitErrors[]> ReadFitErrorsAsync(Joint joint, JointStack stack, CancellationToken cancellation)
    {
        List<FitErrors> errors = [];
        foreach ((int pair, Interface face) in stack.Interfaces.Index())
        {
            double[][] deviations = new double[joint.Samples.Count][];
            foreach (Measurement record in joint.FitsWithAnError(pair))
            {
                int[] samples = [.. record.SamplesOf()];
                void Keep(int aircraft, double[] row) => deviations[samples[aircraft]] = [.. row];
                await ReadRowsAsync(record.Fit.ErrorArrayId, face.Nodes.Length, Keep, cancellation);
            }

            double length = joint.FitsWithAnError(pair).Average(record => record.Fit.ErrorLength);
            errors.Add(new FitErrors(face.Upper, face.Lower, deviations, length));
        }

        return [.. errors];
    }

    private Task<bool> ReadRowsAsync(
        string arrayId, int rowLength, Action<int, double[]> onRow, CancellationToken cancellation) => retries.RunAsync(
        async token =>
        {
            await peers.Models.ReadRowsAsync(arrayId, rowLength, onRow, token);
            return true;
        },
        cancellation);

    private static void PutIn(MadeShim shim, ContactCondition condition, Interface face)
    {
        foreach ((int node, double thickness) in shim.Nodes.Zip(shim.Thicknesses))
            condition.InitialGaps(shim.Sample)[condition.Shape.PointUnder(face.Upper, node)] -= thickness;
    }

    private static void Unfasten(ContactCondition condition, Joint joint)
    {
        var unfastening = new Unfastening(condition, joint.ToSteps(joint.MeasuredWith, "model_id"));
        foreach ((int sample, string name) in joint.Samples.Index())
        {
            Refusal.Unless(
                unfastening.TryFree(sample),
                "measured_with",
                $"these fasteners cannot have left the gaps of {name}; check them, their order and their force");
        }
    }

    private static void AddLoads(ContactCondition condition, LoosePart loose, IEnumerable<Load> loads)
    {
        foreach (Load load in loads)
            loose.AddForce(condition.LoadTerms, load.Node, -load.Force);
        for (int sample = 0; sample < condition.Shape.Samples; sample++)
        {
            foreach (Load load in loads)
                loose.AddForce(condition.InitialGaps(sample), load.Node, -load.Force);
        }
    }
}
