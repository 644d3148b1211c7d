namespace FixtureMesh.Hosting.Security;

/// <summary>The roles that tokens carry, and the policies that routes ask for.</summary>
public static class Access
{
    public const string Submitter = "submitter", Auditor = "auditor", Approver = "approver", Archivist = "archivist";

    /// <summary>Anything that changes nothing: for every role.</summary>
    public const string Read = "read";

    /// <summary>Starting and cancelling runs, and storing models: for submitters.</summary>
    public const string Write = "write";

    /// <summary>As <see cref="Read"/>, and for the other services too.</summary>
    public const string ReadModels = "read-models";

    /// <summary>As <see cref="Write"/>, and for the other services too.</summary>
    public const string WriteModels = "write-models";

    /// <summary>Approving and withdrawing templates: for approvers.</summary>
    public const string Approve = "approve";

    /// <summary>Retiring and importing runs, and recording a restore: for archivists.</summary>
    public const string KeepRecords = "keep-records";

    /// <summary>For the other services, and for no caller.</summary>
    public const string Services = "services";

    public static IReadOnlyList<string> Roles { get; } = [Submitter, Auditor, Approver, Archivist];
}
