using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Templates;

internal static class TemplateCommands
{
    public static Command All(Terminal terminal) => new("template", "Approve, list, show and withdraw templates.")
    {
        new Approve(terminal), new List(terminal), new Show(terminal), new Withdraw(terminal),
    };

    private static Argument<string> NameArgument() => new("NAME") { Description = "The name of a template." };

    private sealed class Approve : MeshCommand
    {
        private readonly Argument<string> _run = Inputs.Run();
        private readonly Option<string> _name = new("--name")
        {
            Description = "The template. A new name begins a new one.",
            HelpName = "NAME",
            Required = true,
        };
        private readonly Option<string> _reason = Inputs.Text<string>("--reason", "TEXT", "Why it is approved.");

        public Approve(Terminal terminal)
            : base("approve", "Make a run that is a PASS the next revision of a template.", terminal) =>
            Add(_run, _name, _reason);

        protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
        {
            var request = new ApproveTemplateRequest
            {
                RunId = Line.GetRequiredValue(_run),
                Name = Line.GetRequiredValue(_name),
                Reason = Line.GetValue(_reason) ?? "",
            };
            ApproveTemplateResponse approved =
                await (await ClientAsync()).Templates.ApproveTemplateAsync(request, cancellationToken: cancellation);
            TemplateRevision revision = approved.Template.Current()!;
            foreach (string warning in approved.Warnings)
                Terminal.Warn(warning);
            if (revision.Reason.Length == 0)
                Terminal.Warn("the approval records no reason; --reason gives one");
            return Print(
                json => json.WriteRevision(revision),
                () => Terminal.WriteFacts(TemplateOutput.Facts(revision, approved.Template)));
        }
    }

    private sealed class List : MeshCommand
    {
        private readonly Option<string> _joint = Inputs.JointName("Keep the templates of the joint with this name.");

        public List(Terminal terminal)
            : base("list", "List the templates, each with its current revision.", terminal) => Add(_joint);

        protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
        {
            var request = new ListTemplatesRequest { JointName = Line.GetValue(_joint) ?? "" };
            var templates = (await ClientAsync()).Templates;
            var all = (await templates.ListTemplatesAsync(request, cancellationToken: cancellation)).Templates;
            return Print(
                json => json.WriteObjects("templates", all, json.WriteTemplate),
                () => TemplateOutput.PrintList(all, Terminal));
        }
    }

    private sealed class Show : MeshCommand
    {
        private readonly Argument<string> _name = NameArgument();

        public Show(Terminal terminal)
            : base("show", "Show a template's revisions, newest first.", terminal) => Add(_name);

        protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
        {
            Template template = await (await ClientAsync()).TemplateAsync(Line.GetRequiredValue(_name), cancellation);
            return Print(json => json.WriteTemplate(template), () => TemplateOutput.Print(template, Terminal));
        }
    }

    private sealed class Withdraw : MeshCommand
    {
        private readonly Argument<string> _name = NameArgument();
        private readonly Option<long?> _revision = Inputs.Count(
            "--revision", "Withdraw only this one. The newest that is left then applies.", most: int.MaxValue);
        private readonly Option<string> _reason = Inputs.Text<string>("--reason", "TEXT", "Why it is withdrawn.");

        public Withdraw(Terminal terminal)
            : base("withdraw", "Withdraw a template, so that no new run can use it.", terminal) =>
            Add(_name, _revision, _reason);

        protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
        {
            var request = new WithdrawTemplateRequest
            {
                Name = Line.GetRequiredValue(_name),
                Revision = (int)(Line.GetValue(_revision) ?? 0),
                Reason = Line.GetValue(_reason) ?? "",
            };
            var templates = (await ClientAsync()).Templates;
            var template = (await templates.WithdrawTemplateAsync(request, cancellationToken: cancellation)).Template;
            return Print(json => json.WriteTemplate(template), () => TemplateOutput.Print(template, Terminal));
        }
    }
}
