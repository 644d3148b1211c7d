using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Straining;

/// <summary>
/// Each part's strain place by place, as maps and as a table. The largest ones stand with the verdict.
/// </summary>
internal sealed record StrainMaps(Joint Joint, SolveStrainResponse Strains) : ILayoutDetail
{
    /// <summary>Returns null if strain was not asked for.</summary>
    public static async Task<StrainMaps?> FetchAsync(
        FixtureMeshClient client, SolvedLayout solved, OutputFile? table, CancellationToken cancellation)
    {
        if (!solved.Criterion.WantsInsides())
            return null;
        var request = new SolveStrainRequest
        {
            ModelId = solved.ModelId,
            Layout = solved.Layout,
            Samples = { Enumerable.Range(0, solved.Samples) },
            Criterion = solved.Criterion,
            IncludeFaces = table is not null,
        };
        SolveStrainResponse strains = await client.Solver.SolveStrainAsync(request, cancellationToken: cancellation);
        if (table is not null)
            await WriteTableAsync(client, solved.ModelId, strains, table, cancellation);
        return new StrainMaps(solved.Joint, strains);
    }

    public GapMap MarkOn(GapMap map) => map with { Fields = [.. map.Fields, .. Strains.Maps.Select(FieldOf)] };

    private static async Task WriteTableAsync(
        FixtureMeshClient client, string modelId, SolveStrainResponse strains, OutputFile table,
        CancellationToken cancellation)
    {
        Joint stored =
            (await client.Models.GetModelAsync(new() { ModelId = modelId }, cancellationToken: cancellation)).Joint;
        table.WriteRow("part", "element", "x [mm]", "y [mm]", "z [mm]", "strain [microstrain]");
        foreach (StrainMap map in strains.Maps)
        {
            Part part = stored.Parts[map.Part];
            var faces = client.Models.RowsAsync(part.Inside.FacesArrayId, JointLookups.FaceValues, cancellation);
            await foreach ((int index, double[] face) in faces.Index())
                table.WriteRow(
                    part.Name, face[3] > 0 ? (int)face[3] : null, face[0], face[1], face[2], map.Faces[index]);
        }

        table.Commit();
    }

    private FieldMap FieldOf(StrainMap map)
    {
        Part part = Joint.Parts[map.Part];
        int[] nodes = new JointStack(Joint).NodesOf(map.Part);
        double limit = Strains.Loading.Parts.First(own => own.Part == part.Name).Limit;
        return new FieldMap("Strain", part.Name, "microstrain", nodes.Zip(map.Nodes).ToDictionary(), limit);
    }
}
