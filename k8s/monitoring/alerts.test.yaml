# For `promtool test rules`. A series has one value a minute, and each query counts the alerts that fire then.
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: A service with no ready pod, but not one that restarts, is switched off or is another's
    interval: 1m
    input_series:
      - series: kube_deployment_status_replicas_available{namespace="fixturemesh", deployment="optimizer"}
        values: 0x20
      - series: kube_deployment_spec_replicas{namespace="fixturemesh", deployment="optimizer"}
        values: 2x20
      - series: kube_deployment_status_replicas_available{namespace="fixturemesh", deployment="model-store"}
        values: 1x7 0 0 0 1x9
      - series: kube_deployment_spec_replicas{namespace="fixturemesh", deployment="model-store"}
        values: 1x20
      - series: kube_deployment_status_replicas_available{namespace="fixturemesh", deployment="gateway"}
        values: 0x20
      - series: kube_deployment_spec_replicas{namespace="fixturemesh", deployment="gateway"}
        values: 0x20
      - series: kube_deployment_status_replicas_available{namespace="mes", deployment="mes"}
        values: 0x20
      - series: kube_deployment_spec_replicas{namespace="mes", deployment="mes"}
        values: 1x20
    promql_expr_test:
      - expr: &ServiceDown count(ALERTS{alertname="FixtureMeshServiceDown", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: *ServiceDown
        eval_time: 10m
        exp_samples: [{value: 1}]

  - name: PostgreSQL is down, until the eventstoredb component switches it off
    interval: 1m
    input_series:
      - series: kube_statefulset_status_replicas_ready{namespace="fixturemesh", statefulset="postgres"}
        values: 1x9 0x30
      - series: kube_statefulset_replicas{namespace="fixturemesh", statefulset="postgres"}
        values: 1x19 0x20
    promql_expr_test:
      - expr: &DatabaseDown count(ALERTS{alertname="FixtureMeshDatabaseDown", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - expr: *DatabaseDown
        eval_time: 16m
        exp_samples: [{value: 1}]
      - expr: *DatabaseDown
        eval_time: 30m
        exp_samples: []

  - name: One of two volumes fills up
    interval: 1m
    input_series:
      - series: kubelet_volume_stats_available_bytes{namespace="fixturemesh", persistentvolumeclaim="models"}
        values: 16x19 14x20
      - series: kubelet_volume_stats_capacity_bytes{namespace="fixturemesh", persistentvolumeclaim="models"}
        values: 100x40
      - series: kubelet_volume_stats_available_bytes{namespace="fixturemesh", persistentvolumeclaim="history"}
        values: 90x40
      - series: kubelet_volume_stats_capacity_bytes{namespace="fixturemesh", persistentvolumeclaim="history"}
        values: 100x40
    promql_expr_test:
      - expr: &VolumeNearlyFull count(ALERTS{alertname="FixtureMeshVolumeNearlyFull", alertstate="firing"})
        eval_time: 29m
        exp_samples: []
      - expr: *VolumeNearlyFull
        eval_time: 31m
        exp_samples: [{value: 1}]

  - name: One pod stays pending while another starts
    interval: 1m
    input_series:
      - series: kube_pod_status_phase{namespace="fixturemesh", pod="a", phase="Pending"}
        values: 1x20
      - series: kube_pod_status_phase{namespace="fixturemesh", pod="b", phase="Pending"}
        values: 1 1 0x18
      - series: kube_pod_status_phase{namespace="fixturemesh", pod="b", phase="Running"}
        values: 0 0 1x18
    promql_expr_test:
      - expr: &PodPending count(ALERTS{alertname="FixtureMeshPodPending", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - expr: *PodPending
        eval_time: 20m
        exp_samples: [{value: 1}]

  - name: A rollout passes its deadline
    interval: 1m
    input_series:
      - series: kube_deployment_status_condition{namespace="fixturemesh", condition="Progressing", status="false"}
        values: 0x9 1x10
      - series: kube_deployment_status_condition{namespace="fixturemesh", condition="Progressing", status="true"}
        values: 1x9 0x10
    promql_expr_test:
      - expr: &RolloutStuck count(ALERTS{alertname="FixtureMeshRolloutStuck", alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - expr: *RolloutStuck
        eval_time: 16m
        exp_samples: [{value: 1}]

  - name: One restart is no cause for alarm, but three are
    interval: 1m
    input_series:
      - series: kube_pod_container_status_restarts_total{namespace="fixturemesh", pod="a"}
        values: 0x60 1x9 2 3x70
    promql_expr_test:
      - expr: &PodRestarting count(ALERTS{alertname="FixtureMeshPodRestarting", alertstate="firing"})
        eval_time: 65m
        exp_samples: []
      - expr: *PodRestarting
        eval_time: 75m
        exp_samples: [{value: 1}]
      - expr: *PodRestarting
        eval_time: 140m
        exp_samples: []

  - name: One of two optimizers is behind, first briefly and then for good
    interval: 1m
    input_series:
      - series: fixturemesh_ledger_behind{instance="a"}
        values: 0x30
      - series: fixturemesh_ledger_behind{instance="b"}
        values: 1x2 0x9 1x17
    promql_expr_test:
      - expr: &LedgerBehind count(ALERTS{alertname="FixtureMeshLedgerBehind", alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: *LedgerBehind
        eval_time: 17m
        exp_samples: []
      - expr: *LedgerBehind
        eval_time: 19m
        exp_samples: [{value: 1}]

  - name: An optimizer's first failed run, and a later one
    interval: 1m
    input_series:
      - series: fixturemesh_runs_ended_total{reason="failed"}
        values: _x10 1x59 2x60
      - series: fixturemesh_runs_ended_total{reason="completed"}
        values: 1+1x130
    promql_expr_test:
      - expr: &RunsFailed count(ALERTS{alertname="FixtureMeshRunsFailed", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: *RunsFailed
        eval_time: 11m
        exp_samples: [{value: 1}]
      - expr: *RunsFailed
        eval_time: 50m
        exp_samples: []
      - expr: *RunsFailed
        eval_time: 72m
        exp_samples: [{value: 1}]
      - expr: *RunsFailed
        eval_time: 110m
        exp_samples: []

  - name: Runs that end as their callers asked
    interval: 1m
    input_series:
      - series: fixturemesh_runs_ended_total{reason="cancelled"}
        values: 1+1x20
      - series: fixturemesh_runs_ended_total{reason="solve-budget"}
        values: 1+1x20
      - series: fixturemesh_runs_ended_total{reason="time-limit"}
        values: 1+1x20
    promql_expr_test:
      - expr: count(ALERTS{alertname="FixtureMeshRunsFailed", alertstate="firing"})
        eval_time: 20m
        exp_samples: []

  - name: The solves stop while a run is under way, and later no run is
    interval: 1m
    input_series:
      - series: fixturemesh_runs_running
        values: 1x99 0x60
      - series: fixturemesh_solves_total
        values: 0+100x40 4000x120
    promql_expr_test:
      - expr: &RunsStalled count(ALERTS{alertname="FixtureMeshRunsStalled", alertstate="firing"})
        eval_time: 40m
        exp_samples: []
      - expr: *RunsStalled
        eval_time: 70m
        exp_samples: []
      - expr: *RunsStalled
        eval_time: 85m
        exp_samples: [{value: 1}]
      - expr: *RunsStalled
        eval_time: 150m
        exp_samples: []

  - name: No solver has ever started a problem
    interval: 1m
    input_series:
      - series: fixturemesh_runs_running
        values: 1x40
    promql_expr_test:
      - expr: count(ALERTS{alertname="FixtureMeshRunsStalled", alertstate="firing"})
        eval_time: 36m
        exp_samples: [{value: 1}]

  - name: The queue empties once, and then no more
    interval: 1m
    input_series:
      - series: fixturemesh_runs_queued
        values: 3x19 0 2x40
    promql_expr_test:
      - expr: &RunsWaiting count(ALERTS{alertname="FixtureMeshRunsWaiting", alertstate="firing"})
        eval_time: 45m
        exp_samples: []
      - expr: *RunsWaiting
        eval_time: 52m
        exp_samples: [{value: 1}]

  - name: A burst of refused calls, and then a steady flow
    interval: 1m
    input_series:
      - series: fixturemesh_solver_shed_total
        values: 0 50x29 50+5x30
    promql_expr_test:
      - expr: &SolversOverloaded count(ALERTS{alertname="FixtureMeshSolversOverloaded", alertstate="firing"})
        eval_time: 20m
        exp_samples: []
      - expr: *SolversOverloaded
        eval_time: 40m
        exp_samples: []
      - expr: *SolversOverloaded
        eval_time: 50m
        exp_samples: [{value: 1}]

  - name: Calls are repeated for overload throughout, and for an outage later
    interval: 1m
    input_series:
      - series: fixturemesh_retries_total{status="ResourceExhausted"}
        values: 0+5x60
      - series: fixturemesh_retries_total{status="Unavailable"}
        values: 0 9x29 9+5x30
    promql_expr_test:
      - expr: &ServiceUnreachable count(ALERTS{alertname="FixtureMeshServiceUnreachable", alertstate="firing"})
        eval_time: 20m
        exp_samples: []
      - expr: *ServiceUnreachable
        eval_time: 40m
        exp_samples: []
      - expr: *ServiceUnreachable
        eval_time: 50m
        exp_samples: [{value: 1}]

  - name: The metrics stop
    interval: 1m
    input_series:
      - series: fixturemesh_runs_running
        values: 0x20
    promql_expr_test:
      - expr: &MetricsMissing count(ALERTS{alertname="FixtureMeshMetricsMissing", alertstate="firing"})
        eval_time: 20m
        exp_samples: []
      - expr: *MetricsMissing
        eval_time: 35m
        exp_samples: []
      - expr: *MetricsMissing
        eval_time: 45m
        exp_samples: [{value: 1}]
