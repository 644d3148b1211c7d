using FixtureMesh.V1;
using Google.Protobuf.Reflection;

namespace FixtureMesh.Hosting.Calls;

/// <summary>The most items that each list in a request may hold.</summary>
public static class ListLimits
{
    private static readonly Dictionary<string, int> ByField = new (int Most, string Fields)[]
    {
        (Limits.Nodes, "Joint.nodes Joint.tolerance_zone Part.covers"),
        (Limits.Parts, "Joint.parts"),
        (Limits.Interfaces, "Joint.interfaces Joint.gap_array_ids GapSample.scans MeasuredSample.scans"),
        (Limits.ContactPoints, "GapSample.gaps MeasuredSample.gaps"),
        (Limits.Holes, "Joint.holes Layout.holes Layout.shares Move.remove Move.add Move.shares LayoutRange.holes"),
        (Limits.Holes, "Patch.holes SearchPatchesRequest.patches RunSpec.start RunSpec.required RunSpec.forbidden"),
        (Limits.Holes, "RunSpec.allowed JudgeLayoutRequest.allowed DrillPlanSpec.pilots ExtendPlanRequest.given_up"),
        (Limits.Holes, "PlanTask.pilots PlanTask.required PlanTask.forbidden PlanTask.margins"),
        (Limits.PlanSteps, "DrillPlanSpec.check PlanSteps.actions PlanSteps.holes"),
        (Limits.Draws, "WalkPlanRequest.samples PlanTask.samples"),
        (Limits.Holes, "JudgeLayoutRequest.layout JudgeLayoutRequest.required JudgeLayoutRequest.forbidden"),
        (Limits.Samples, "Joint.samples ReplaceGapsRequest.samples StartRunRequest.samples ScoreBatchRequest.samples"),
        (Limits.Samples, "ScanRangeRequest.samples SearchPatchesRequest.samples MapLayoutRequest.samples"),
        (Limits.Samples, "SolveLayoutRequest.samples DrillLayoutRequest.samples SolveSequenceRequest.samples"),
        (Limits.Samples, "MeasureSamplesRequest.samples SolveStrainRequest.samples SolvePartForcesRequest.samples"),
        (Limits.Samples, "FindShimsRequest.samples"),
        (Limits.Parts, "Criterion.part_max_strain"),
        (Limits.MadeShims, "Joint.made_shims PlaceShimsRequest.made_shims"),
        (Limits.Nodes, "MadeShim.nodes MadeShim.thicknesses"),
        (64, "PartInside.unread_elements"),
        (Limits.Steps, "Move.steps SolveSequenceRequest.sequence TemplateUse.sequence"),
        (Limits.Holes, "Joint.measured_with ReplaceGapsRequest.measured_with MeasuredSample.measured_with"),
        (Limits.Interfaces, "InspectionZone.interfaces"),
        (Limits.Readings, "InspectRequest.readings Observation.readings SolveDrawsRequest.places"),
        (Limits.InspectionsInARow, "Draws.observed RunSpec.observed"),
        (Limits.Holes, "Observation.holes PriorInspection.steps PriorInspection.doubted"),
        (Limits.Holes, "InspectRequest.checked WeighReadingsRequest.checked"),
        (Limits.NodesOfAPlace, "GaugePlace.nodes GaugePlace.weights"),
        (Limits.HardDraws, "ChooseGaugePlacesRequest.hard_draws"),
        (Limits.Nodes, "InterfaceNodes.nodes"),
        (Limits.BatchMoves, "ScoreBatchRequest.moves"),
        (Limits.Freedoms, "SparseStiffness.supports"),
        (Limits.TemporarySupports, "SparseStiffness.temporary_supports"),
        (Limits.Loads, "Part.loads"),
        (Limits.PlateFeatures, "Plate.props Plate.stringers"),
        (4, "Plate.edges"),
        (Limits.ArrayIds, "FindMissingArraysRequest.array_ids"),
        (Limits.Scans, "Joint.scans Joint.measurements"),
        (Limits.Interfaces, "CreateModelRequest.gap_tables ReplaceGapsRequest.gap_tables"),
        (Limits.Samples, "GapTable.aircraft Measurement.sample_order"),
        (64, "MeasuredPoints.columns GapTable.dropped Measurement.dropped ColumnUse.headings"),
        (Limits.ScanPoints, "Scan.x Scan.y Scan.z Scan.gaps"),
        (Limits.Labels, "RunSpec.labels ListRunsRequest.labels GetTrendsRequest.labels"),
        (Limits.MeasurementWarnings, "StartRunRequest.measurement_warnings ReplaceGapsRequest.measurement_warnings"),
        (Limits.MeasurementWarnings, "GapTable.warnings Measurement.warnings FittedScan.warnings"),
        (Limits.PublicKeys, "VerifyOptions.public_keys VerifyStoreRequest.public_keys"),
        (1000, "VerifyStoreRequest.checkpoints"),
        (2, "Scan.between"),
    }.SelectMany(limit => limit.Fields.Split(' '), (limit, field) => (field, limit.Most)).ToDictionary();

    /// <summary>Null for a field that is no list of a request.</summary>
    public static int? Of(FieldDescriptor field) =>
        ByField.TryGetValue($"{field.ContainingType.Name}.{field.Name}", out int most) ? most : null;
}
