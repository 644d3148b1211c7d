using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Transport;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>Reads from the model store what changes from one aircraft to the next.</summary>
internal sealed class ConditionLoader(Peers peers, Retries retries, PartBending bending)
{
    public Task<GetModelResponse> GetModelAsync(string modelId, CancellationToken cancellation) => retries.RunAsync(
        token => peers.Models.GetModelAsync(new() { ModelId = modelId }, cancellationToken: token).ResponseAsync,
        cancellation);

    public async Task<ContactCondition> LoadAsync(
        Joint joint, JointShape shape, ContactStructure structure, CancellationToken cancellation)
    {
        var condition = new ContactCondition(structure, shape);
        double[][] bends = await Task.WhenAll(
            joint.Parts.Select((_, part) => bending.UnderLoadsAsync(joint, part, cancellation)));
        foreach ((int face, string id) in joint.GapArrayIds.Index())
        {
            int[] points = shape.PointsUnder(face);
            await retries.RunAsync(async token =>
            {
                await peers.Models.ReadRowsAsync(id, points.Length, SetGaps, token);
                return true;
            }, cancellation);

            // Constant loads bend each part by a fixed amount, so they only change the initial gaps.
            void SetGaps(int sample, double[] measured)
            {
                Span<double> gaps = condition.InitialGaps(sample);
                for (int i = 0; i < points.Length; i++)
                {
                    (int node, _, int upper, int lower) = shape.Points[points[i]];
                    gaps[points[i]] = measured[i] - bends[upper][node] + bends[lower][node];
                }
            }
        }

        return condition;
    }
}
