# Prometheus rules for what an operator must act on. They need kube-state-metrics, the kubelet's volume metrics and
# the services' own metrics, and expect the namespace fixturemesh. See docs/kubernetes.md.
groups:
  - name: fixturemesh-cluster
    rules:
      - alert: FixtureMeshServiceDown
        expr: |
          kube_deployment_status_replicas_available{namespace="fixturemesh"} == 0
          and kube_deployment_spec_replicas{namespace="fixturemesh"} > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No pod of {{ $labels.deployment }} is ready.
          action: Read the pods' events with kubectl describe, and their logs. Unfinished runs go on once it is back.

      - alert: FixtureMeshDatabaseDown
        expr: |
          kube_statefulset_status_replicas_ready{namespace="fixturemesh", statefulset="postgres"}
          < kube_statefulset_replicas{namespace="fixturemesh", statefulset="postgres"}
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: PostgreSQL is not ready, so no run can start or go on.
          action: Read the events and the log of postgres-0, and see whether its volume is full.

      - alert: FixtureMeshVolumeNearlyFull
        expr: |
          kubelet_volume_stats_available_bytes{namespace="fixturemesh"}
          / kubelet_volume_stats_capacity_bytes{namespace="fixturemesh"} < 0.15
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The volume {{ $labels.persistentvolumeclaim }} has {{ $value | humanizePercentage }} left.
          action: Enlarge the claim. For the history, you can also retire old runs. Never delete files from a volume.

      - alert: FixtureMeshPodPending
        expr: kube_pod_status_phase{namespace="fixturemesh", phase="Pending"} == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The pod {{ $labels.pod }} cannot start.
          action: >-
            Its events name what is missing: room, a volume, a secret or an image. If solvers lack room, add a node
            or lower the autoscaler's maxReplicas.

      - alert: FixtureMeshRolloutStuck
        expr: kube_deployment_status_condition{namespace="fixturemesh", condition="Progressing", status="false"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The rollout of {{ $labels.deployment }} has stopped.
          action: Read the newest pod's events and log, mend the cause, and apply the manifests again.

      - alert: FixtureMeshPodRestarting
        expr: increase(kube_pod_container_status_restarts_total{namespace="fixturemesh"}[1h]) > 2
        labels: {severity: warning}
        annotations:
          summary: The pod {{ $labels.pod }} keeps restarting.
          action: Read kubectl logs --previous. If kubectl describe says OOMKilled, raise its memory.

  - name: fixturemesh-services
    rules:
      - alert: FixtureMeshLedgerBehind
        expr: max(fixturemesh_ledger_behind) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: An optimizer cannot keep the ledger up to date.
          action: >-
            Its log says why. For lost records, follow "Restore" in docs/records.md. Otherwise free the disk, give it
            the signing key, or start or upgrade the database or the model store.

      # A counter appears with its first count, which increase() does not see. The second line catches that one.
      - alert: FixtureMeshRunsFailed
        expr: |
          sum(increase(fixturemesh_runs_ended_total{reason="failed"}[30m]) > 0
          or (fixturemesh_runs_ended_total{reason="failed"} > 0 unless fixturemesh_runs_ended_total offset 30m))
        labels: {severity: warning}
        annotations:
          summary: A run ended with an error in the last half hour.
          action: Read the run's error, mend its cause, and have the run started again under a new id.

      - alert: FixtureMeshRunsStalled
        expr: sum(fixturemesh_runs_running) > 0 unless sum(rate(fixturemesh_solves_total[5m])) > 0
        # Longer than FIXTUREMESH_SOLVER_DEADLINE_SECONDS, which one call may take.
        for: 35m
        labels: {severity: critical}
        annotations:
          summary: Runs are under way, but no solver starts a problem.
          action: The optimizers' log names what they wait for. Check that every service is up and of one release.

      - alert: FixtureMeshRunsWaiting
        expr: max(fixturemesh_runs_queued) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: The queue of runs has not been empty for half an hour.
          action: If the solvers are busy, add solvers. If not, add optimizers or raise FIXTUREMESH_MAX_RUNNING.

      - alert: FixtureMeshSolversOverloaded
        expr: sum(rate(fixturemesh_solver_shed_total[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The solvers keep refusing calls for overload.
          action: Raise the autoscaler's maxReplicas, and give the cluster room for those pods.

      - alert: FixtureMeshServiceUnreachable
        expr: sum(rate(fixturemesh_retries_total{status="Unavailable"}[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Calls between the services keep getting UNAVAILABLE.
          action: The logs name the service. Check its pods, its certificate, its release and the network policies.

      - alert: FixtureMeshMetricsMissing
        expr: absent(fixturemesh_runs_running)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: No optimizer's metrics arrive, so the other alerts of this group cannot be trusted.
          action: Check OTEL_EXPORTER_OTLP_ENDPOINT, the collector, and the egress rule that leads to it.
