// The API's messages, as `npm run build` generates them from the protos.
export * from "../../generated/fixturemesh/v1/audit_pb";
export * from "../../generated/fixturemesh/v1/drill_plans_pb";
export * from "../../generated/fixturemesh/v1/events_pb";
export * from "../../generated/fixturemesh/v1/gateway_pb";
export * from "../../generated/fixturemesh/v1/inspection_points_pb";
export * from "../../generated/fixturemesh/v1/inspections_pb";
export * from "../../generated/fixturemesh/v1/judge_pb";
export * from "../../generated/fixturemesh/v1/layouts_pb";
export * from "../../generated/fixturemesh/v1/measurements_pb";
export * from "../../generated/fixturemesh/v1/models_pb";
export * from "../../generated/fixturemesh/v1/protection_pb";
export * from "../../generated/fixturemesh/v1/readings_pb";
export * from "../../generated/fixturemesh/v1/runs_pb";
export * from "../../generated/fixturemesh/v1/sessions_pb";
export * from "../../generated/fixturemesh/v1/solver_pb";
export * from "../../generated/fixturemesh/v1/uncertainty_pb";
