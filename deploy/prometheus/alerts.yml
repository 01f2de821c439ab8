# Add this file to rule_files, and scrape each server's --metrics address in a job named telegl.
groups:
  - name: telegl
    rules:
      - alert: TeleGLServerDown
        expr: up{job="telegl"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
      - alert: TeleGLPoolNearlyFull
        expr: sum(telegl_sessions) > 0.9 * sum(telegl_max_sessions * (1 - telegl_draining))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The pool is over 90% full. Add a server."
      - alert: TeleGLWorkersFail
        expr: increase(telegl_worker_crashes_total[15m]) + increase(telegl_watchdog_kills_total[15m]) > 3
        labels: {severity: warning}
        annotations:
          summary: "Workers of {{ $labels.tenant }} crash or hang on {{ $labels.instance }}. See its log."
      - alert: TeleGLMemoryNearQuota
        expr: telegl_memory_bytes > 0.9 * (telegl_memory_quota_bytes > 0)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.tenant }} uses over 90% of its memory quota on {{ $labels.instance }}."
      - alert: TeleGLSlowFrames
        expr: rate(telegl_frame_seconds_sum[5m]) > 0.1 * rate(telegl_frame_seconds_count[5m])
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Frames of {{ $labels.tenant }} take over 100 ms on {{ $labels.instance }}."
      - alert: TeleGLFailedLogins
        expr: increase(telegl_refusals_total{reason="locked_out"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "An address is locked out of {{ $labels.instance }} for wrong tokens."
      - alert: TeleGLSandboxIncomplete
        expr: telegl_sandbox_incomplete == 1
        labels: {severity: critical}
        annotations:
          summary: "Workers on {{ $labels.instance }} lack a layer of the sandbox. Its log names it."
      - alert: TeleGLDeviceFailing
        expr: telegl_device_failing == 1
        labels: {severity: critical}
        annotations:
          summary: "Workers on {{ $labels.instance }} cannot open device {{ $labels.device }}. Its log says why."
      - alert: TeleGLSoftwareFallback
        expr: telegl_software_fallback == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} renders in software. Its log says why."
      - alert: TeleGLMemoryUnwatched
        expr: telegl_sessions_unwatched > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The memory quota of {{ $labels.tenant }} has no backstop on {{ $labels.instance }}. Its log says why."
