using Google.Protobuf.Reflection;

namespace FixtureMesh.V1;

/// <summary>The services of the API. A host sizes the requests of just these before it parses them.</summary>
public static class ApiServices
{
    public static IReadOnlyList<ServiceDescriptor> All { get; } =
    [
        ModelService.Descriptor, SolverService.Descriptor, RunService.Descriptor, AuditService.Descriptor,
        JudgeService.Descriptor, SessionService.Descriptor, InspectionService.Descriptor,
        TemplateService.Descriptor, FeedService.Descriptor, RecordService.Descriptor, TrendService.Descriptor,
        WitnessService.Descriptor,
    ];
}
