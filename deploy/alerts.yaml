# Prometheus alerting rules. The thresholds are a start: fit them to your own traffic.
groups:
  - name: iot-cloud-mcp
    rules:
      - alert: GatewayInternalErrors
        expr: sum(increase(iot_mcp_call_seconds_count{outcome="internal"}[10m])) > 0
        annotations:
          summary: Calls fail inside the gateway. The log has their stacks.

      - alert: ProjectKeyRejected
        expr: sum(rate(iot_mcp_cloud_request_seconds_count{outcome="key_rejected"}[5m])) > 0
        for: 10m
        annotations:
          summary: The cloud keeps rejecting a project key. The log names the project.

      - alert: CloudFailing
        expr: |
          sum(rate(iot_mcp_cloud_request_seconds_count{outcome=~"unreachable|timeout|server_error|malformed|rate_limited|busy"}[5m]))
            / sum(rate(iot_mcp_cloud_request_seconds_count[5m])) > 0.1
        for: 5m
        annotations:
          summary: More than a tenth of the requests to the Rogo cloud fail.

      - alert: DevicesNotConfirming
        expr: |
          sum(rate(iot_mcp_control_results_total{status="unconfirmed"}[15m]))
            / sum(rate(iot_mcp_control_results_total[15m])) > 0.25
        for: 15m
        annotations:
          summary: The cloud takes commands, but many devices report no change within CONTROL_CONFIRM_TIMEOUT.

      - alert: PasswordGuessing
        expr: sum(increase(iot_mcp_logins_total{outcome="throttled"}[15m])) > 100
        annotations:
          summary: Many logins are throttled. Someone is guessing, or TRUST_PROXY does not name the proxy.

      - alert: LogLinesLost
        expr: sum(increase(iot_mcp_log_lines_lost_total[10m])) > 0
        annotations:
          summary: Standard output is full, closed or not being read, so the audit trail has a gap.

      - alert: SchedulesLate
        expr: |
          1 - sum(rate(iot_mcp_schedule_lateness_seconds_bucket{le=~"60(\\.0)?"}[15m]))
            / sum(rate(iot_mcp_schedule_lateness_seconds_count[15m])) > 0.05
        annotations:
          summary: More than one run in twenty is over a minute late. At five minutes a start is missed.

      - alert: SchedulesStuck
        expr: max(min_over_time(iot_mcp_schedule_jobs_overdue[3m])) > 10
        annotations:
          summary: Due jobs have been waiting for three minutes. The replicas are too few, or the cloud is slow.

      - alert: StartsMissed
        expr: sum(increase(iot_mcp_schedule_runs_total{outcome="missed"}[10m])) > 0
        annotations:
          summary: Scheduled commands were more than five minutes late, and were not sent.

      - alert: SchedulesFailing
        expr: |
          sum(increase(iot_mcp_schedule_runs_total{outcome=~"failed|interrupted|retrying"}[15m])) > 10
            and sum(increase(iot_mcp_schedule_runs_total{outcome=~"failed|interrupted|retrying"}[15m]))
              / sum(increase(iot_mcp_schedule_runs_total[15m])) > 0.25
        for: 5m
        annotations:
          summary: More than a quarter of the scheduled runs fail. Their audit lines have the cause.

      - alert: EndAbandoned
        expr: sum(increase(iot_mcp_schedule_runs_total{outcome="abandoned"}[1h])) > 0
        annotations:
          summary: The end of a duration was given up after a day, so a device may still be running.

      - alert: PushesFailing
        expr: |
          sum(increase(iot_mcp_pushes_total{outcome=~"refused|expired"}[1h])) > 5
            and sum(increase(iot_mcp_pushes_total{outcome=~"refused|expired"}[1h]))
              / sum(increase(iot_mcp_pushes_total{outcome!="retry"}[1h])) > 0.25
        annotations:
          summary: More than a quarter of the notices for phones are refused or expire. The log has the reason.

      - alert: HistoryNotRecorded
        expr: |
          sum(rate(iot_mcp_history_readings_total{outcome="failed"}[15m]))
            / sum(rate(iot_mcp_history_readings_total[15m])) > 0.25
        for: 15m
        annotations:
          summary: More than a quarter of the readings for history fail, so the homes' history has gaps.
