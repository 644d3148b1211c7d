namespace FixtureMesh.Mechanics.Contact;

/// <summary>One layout's solution for one gap sample. Both arrays run by interface, then by node.</summary>
public sealed record ContactField(double[] Gaps, double[] ContactForces)
{
    internal static unsafe ContactField Of(ContactModel model, ContactState state)
    {
        int nodes = model.Shape.Nodes;
        var field = new ContactField(new double[model.Points], new double[model.Points]);
        for (int i = 0; i < model.Points; i++)
        {
            // What remains below zero, or of a touching point's gap, is within the solver's tolerance.
            int point = model.Point(i % nodes, i / nodes), slot = state.Touching.BinarySearch(point);
            field.Gaps[i] = slot >= 0 ? 0 : Math.Max(state.Gaps[point], 0);
            field.ContactForces[i] = slot >= 0 ? Math.Max(state.Forces[slot], 0) : 0;
        }

        return field;
    }
}
