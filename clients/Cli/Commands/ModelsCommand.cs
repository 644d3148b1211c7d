using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Commands;

internal sealed class ModelsCommand : MeshCommand
{
    private readonly Option<string> _joint =
        Inputs.JointName("List the models of the joint with this name, newest first.");
    private readonly Option<string> _aircraft =
        Inputs.Text<string>("--aircraft", "NAME", "List the models of this aircraft, newest first.");
    private readonly Option<long?> _limit = Inputs.Count("--limit", "List only the newest N.", most: int.MaxValue);

    public ModelsCommand(Terminal terminal)
        : base("models", "List the stored models. A model's id can stand in for its joint file.", terminal) =>
        Add(_joint, _aircraft, _limit);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        bool isChoice = new Option[] { _joint, _aircraft, _limit }.Any(option => Line.GetResult(option) is not null);
        List<Model> models = isChoice
            ? await NewestAsync(client, cancellation)
            : await client.AllModelsAsync(new(), cancellation)
                .OrderBy(model => model.Name, StringComparer.Ordinal)
                .ThenBy(model => model.FirstSample, StringComparer.Ordinal)
                .ToListAsync(cancellation);
        foreach (Model model in models.Where(model => model.Error.Length > 0))
            Terminal.Warn(model.Error);
        return Print(json => json.WriteObjects("models", models, model => Write(json, model)), () => WriteText(models));
    }

    private static void Write(Utf8JsonWriter json, Model model)
    {
        json.WriteString("modelId", model.ModelId);
        json.WriteTextOrNull("jointId", model.JointId);
        json.WriteString("name", model.Name);
        json.WriteNumber("nodes", model.Nodes);
        json.WriteNumber("holes", model.Holes);
        json.WriteNumber("parts", model.Parts);
        json.WriteNumber("samples", model.Samples);
        json.WriteTextOrNull("firstSample", model.FirstSample);
        json.WriteStrings("gapSources", model.GapSources);
        json.WriteBoolean("hasMadeShims", model.HasMadeShims);
        json.WriteBoolean("hasInsides", model.HasInsides);
        json.WriteTextOrNull("storeTime", $"{model.StoreTime?.ToDateTime():O}");
        json.WriteTextOrNull("error", model.Error);
    }

    private static string Describe(Model model) => model.Error.Length > 0
        ? "it cannot be read"
        : $"{model.Name}: {Words.Count(model.Nodes, "node")}, {Words.Count(model.Holes, "hole")}, "
            + Words.Count(model.Samples, "sample") + (model.FirstSample.Length > 0 ? $" from {model.FirstSample}" : "")
            + (model.HasMadeShims ? ", with shims as made" : "") + (model.HasInsides ? ", with strain" : "")
            + OriginOf(model);

    private static string OriginOf(Model model)
    {
        string files = model.GapSources.Count > 0 ? $", read from {string.Join(", ", model.GapSources)}" : "";
        return files + (model.StoreTime is { } time ? $", stored {time.ToDateTime():yyyy-MM-dd HH:mm} UTC" : "");
    }

    private async Task<List<Model>> NewestAsync(FixtureMeshClient client, CancellationToken cancellation)
    {
        (string? name, int limit) = (Line.GetValue(_joint), (int)(Line.GetValue(_limit) ?? int.MaxValue));
        IAsyncEnumerable<Model> NewestOf(StoredJoint joint) => client
            .AllModelsAsync(
                new() { JointId = joint.Own.JointId, Aircraft = Line.GetValue(_aircraft) ?? "" }, cancellation)
            .Take(limit);
        return await client.AllJointsAsync(cancellation)
            .Where(joint => name is null || joint.Own.Name == name)
            .SelectMany(NewestOf)
            .OrderByDescending(model => model.StoreTime)
            .Take(limit)
            .ToListAsync(cancellation);
    }

    /// <summary>A line each and no table, so that an id is never wrapped.</summary>
    private void WriteText(List<Model> models)
    {
        if (models.Count == 0)
            Terminal.WriteLine("No such model is stored. 'fixturemesh check JOINT' stores one.");
        foreach (Model model in models)
            Terminal.WriteLine($"{model.ModelId}  {Describe(model)}");
    }
}
