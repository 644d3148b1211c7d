using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Cli.Features.Templates;

/// <summary>Templates, for people and for programs.</summary>
internal static class TemplateOutput
{
    public static IEnumerable<(string, string)> Facts(TemplateRevision revision, Template template)
    {
        Withdrawal? withdrawal = revision.Withdrawal;
        (string Label, string Text)[] facts =
        [
            ("Template", $"{revision.Name}, revision {revision.Revision}: {StateOf(revision, template)}"),
            ("Joint", revision.JointName),
            (revision.IsPlan ? "Drill plan" : "Fasten",
                (revision.IsPlan ? "from the pilots " : "") + HolesOf(revision)),
            ("In this order", string.Join(",", revision.Sequence)),
            ("Target", revision.TargetText),
            ("From run", $"{revision.RunId}, with the receipt {revision.RunHeadHash}"),
            ("Approved", Deed(revision.ApproveTime, revision.ApprovedBy, revision.Reason)),
            ("Warning", revision.Doubt),
            ("Signature", revision.SigningKeyId.Length > 0 ? $"by key {revision.SigningKeyId}" : "none"),
            ("Withdrawn",
                withdrawal is null ? "" : Deed(withdrawal.WithdrawTime, withdrawal.WithdrawnBy, withdrawal.Reason)),
        ];
        return facts.Where(fact => fact.Text.Length > 0);
    }

    public static void Print(Template template, Terminal terminal)
    {
        terminal.WriteLine(template.CurrentRevision > 0
            ? $"New runs use revision {template.CurrentRevision} of template {template.Name}."
            : $"Template {template.Name} is withdrawn, so no new run can use it.");
        foreach (TemplateRevision revision in template.Revisions.Reverse())
        {
            terminal.WriteLine();
            terminal.WriteFacts(Facts(revision, template));
        }
    }

    public static void PrintList(IList<Template> templates, Terminal terminal)
    {
        static string[] RowOf(Template template, TemplateRevision shown) =>
        [
            template.Name, $"{shown.Revision}", StateOf(shown, template), template.JointName,
            shown.IsPlan ? "drill plan" : Words.Count(shown.Holes.Count, "fastener"),
            Deed(shown.ApproveTime, shown.ApprovedBy, shown.Reason),
        ];

        foreach (string doubt in templates.Select(template => template.Revisions[0].Doubt).Except([""]))
            terminal.Warn(doubt);
        if (templates.Count == 0)
            terminal.WriteLine("There is no template. 'fixturemesh template approve RUN --name NAME' makes one.");
        else
            terminal.WriteTable(
                ["Template", "Revision", "State", "Joint", "Holds", "Approved"],
                templates.Select(template => RowOf(template, template.Revisions[0])));
    }

    public static void WriteTemplate(this Utf8JsonWriter json, Template template)
    {
        json.WriteString("name", template.Name);
        json.WriteString("jointName", template.JointName);
        json.WriteOptional("revision", template.CurrentRevision > 0 ? template.CurrentRevision : null);
        json.WriteObjects("revisions", template.Revisions, json.WriteRevision);
    }

    public static void WriteRevision(this Utf8JsonWriter json, TemplateRevision revision)
    {
        json.WriteString("name", revision.Name);
        json.WriteNumber("revision", revision.Revision);
        json.WriteString("jointName", revision.JointName);
        json.WriteString("runId", revision.RunId);
        json.WriteString("runHeadHash", revision.RunHeadHash);
        json.WriteBoolean("isPlan", revision.IsPlan);
        json.WriteStrings("holes", revision.Holes);
        json.WriteStrings("sequence", revision.Sequence);
        json.WriteString("target", revision.TargetText);
        json.WriteString("approvedBy", revision.ApprovedBy);
        json.WriteTime("approveTime", revision.ApproveTime);
        json.WriteTextOrNull("reason", revision.Reason);
        json.WriteTextOrNull("doubt", revision.Doubt);
        json.WriteString("hash", revision.Hash);
        json.WriteSignature(revision.Signature, revision.SigningKeyId);
        json.WriteObjectOrNull("withdrawal", revision.Withdrawal, withdrawal =>
        {
            json.WriteString("withdrawnBy", withdrawal.WithdrawnBy);
            json.WriteTime("withdrawTime", withdrawal.WithdrawTime);
            json.WriteTextOrNull("reason", withdrawal.Reason);
        });
    }

    public static void WriteUse(this Utf8JsonWriter json, TemplateUse? template) =>
        json.WriteObjectOrNull("template", template, used =>
        {
            json.WriteString("name", used.Name);
            json.WriteNumber("revision", used.Revision);
        });

    private static string HolesOf(TemplateRevision revision) => string.Join(",", revision.Holes.DefaultIfEmpty("none"));

    private static string Deed(Timestamp time, string caller, string reason) =>
        $"{RecordText.When(time)} by {caller}{RecordText.Because(reason)}";

    private static string StateOf(TemplateRevision revision, Template template) => revision switch
    {
        { Withdrawal: not null } => "WITHDRAWN",
        _ when revision.Revision == template.CurrentRevision => "current",
        _ => $"replaced by revision {template.CurrentRevision}",
    };
}
