# Prometheus alerting rules for what /metrics reports.
groups:
  - name: planwatch
    rules:
      - alert: PlanwatchPartDown
        expr: planwatch_up == 0
        for: 2m
        annotations: {summary: "Planwatch cannot use its {{ $labels.part }}."}
      - alert: PlanwatchScheduleStopped
        expr: planwatch_schedule_age_seconds > 300
        for: 2m
        annotations: {summary: Deadlines and reminders are not running.}
      - alert: PlanwatchJobsWaiting
        expr: planwatch_job_age_seconds{status="queued"} > 3600
        annotations: {summary: "A job ({{ $labels.name }}) has waited over an hour."}
      - alert: PlanwatchJobsFailed
        expr: planwatch_jobs{status="failed"} > (planwatch_jobs{status="failed"} offset 1h or planwatch_jobs * 0)
        annotations: {summary: "A job ({{ $labels.name }}) was given up."}
