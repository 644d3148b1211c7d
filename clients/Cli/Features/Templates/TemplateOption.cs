using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Templates;

/// <summary>The option that has a run work from a template. The server applies the template.</summary>
internal static class TemplateOption
{
    public static Option<string> OfARun() => Inputs.Text<string>(
        "--template", "NAME",
            "Work from the current revision of this approved template, and by default to its target.");

    public static async Task<Template> TemplateAsync(
        this FixtureMeshClient client, string name, CancellationToken cancellation) => name.Length == 0
        ? throw new UsageException("the template's name is empty")
        : (await client.Templates.GetTemplateAsync(new() { Name = name }, cancellationToken: cancellation)).Template;

    /// <summary>
    /// What the run will be judged by, which says what must be read of its joint and written of its result.
    /// </summary>
    public static async Task<Criterion> CriterionOfAsync(
        RunSpec spec, Func<Task<FixtureMeshClient>> client, CancellationToken cancellation)
    {
        if (spec is not { Template.Name: string name, After.Length: 0 })
            return spec.Criterion;

        Template template = await (await client()).TemplateAsync(name, cancellation);
        TemplateRevision revision = template.Current() ?? template.Revisions[^1];
        if (revision.IsPlan && spec.DrillPlan is null)
            throw new UsageException($"--template: {name} is a drill plan, so give it to 'fixturemesh plan'");

        Criterion criterion = revision.Target.Criterion;
        criterion.MergeFrom(spec.Criterion);
        return criterion;
    }
}
