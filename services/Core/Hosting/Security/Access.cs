namespace FixtureMesh.Hosting.Security;

/// <summary>The roles that tokens carry, and the policies that routes ask for.</summary>
public static class Access
{
    public const string Submitter = "submitter", Auditor = "auditor";

    /// <summary>Anything that changes nothing: for auditors and submitters.</summary>
    public const string Read = "read";

    /// <summary>Starting and cancelling runs, and storing models: for submitters.</summary>
    public const string Write = "write";

    /// <summary>As <see cref="Read"/>, and for the other services too.</summary>
    public const string ReadModels = "read-models";

    /// <summary>As <see cref="Write"/>, and for the other services too.</summary>
    public const string WriteModels = "write-models";

    public static IReadOnlyList<string> Roles { get; } = [Submitter, Auditor];
}
