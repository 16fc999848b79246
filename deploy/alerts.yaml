# Prometheus rules for a scrape job named "walkdown". Every server reports the plant's own figures, hence the "max".
groups:
  - name: walkdown
    rules:
      - alert: WalkdownDown
        expr: up{job="walkdown"} == 0
        for: 2m
        annotations:
          summary: "{{ $labels.instance }} is down, or cannot reach its database."
      - alert: WalkdownRequestsFail
        expr: sum by (instance) (increase(walkdown_http_requests_total{status=~"5.."}[10m])) > 5
        annotations:
          summary: "{{ $labels.instance }} answers with errors. Its log has the causes."
      - alert: WalkdownBackgroundErrors
        expr: increase(walkdown_background_errors_total[10m]) > 0
        annotations:
          summary: "The part {{ $labels.part }} of {{ $labels.instance }} has failed. Its log has the cause."
      - alert: WalkdownMessagesFailed
        expr: max by (interface) (walkdown_hub_messages{status="ERROR"}) > 0
        for: 15m
        annotations:
          summary: "{{ $labels.interface }} has messages in ERROR. Open the Cockpit."
      - alert: WalkdownBacklog
        expr: max by (interface) (walkdown_hub_backlog_age_seconds) > 300
        annotations:
          summary: "Messages of {{ $labels.interface }} wait for a worker."
      - alert: WalkdownQueueBlocked
        expr: max by (interface) (walkdown_hub_blocked_age_seconds) > 3600
        annotations:
          summary: "A queue of {{ $labels.interface }} waits for its head, or for a missing message."
      - alert: WalkdownPollFails
        expr: max by (interface) (walkdown_hub_poll_failures) >= 3
        annotations:
          summary: "{{ $labels.interface }} cannot read its OData service."
      - alert: WalkdownEntriesRefused
        expr: sum(increase(walkdown_sync_mutations_total{outcome="refused"}[1h])) > 20
        annotations:
          summary: "Many field entries are refused, and wait on their devices. Check the last release and the hooks."
      - alert: WalkdownSyncSlow
        expr: >-
          histogram_quantile(0.95,
          sum by (le) (rate(walkdown_http_request_duration_seconds_bucket{route=~"/api/sync/pu(ll|sh)"}[10m]))) > 2.5
        for: 10m
        annotations:
          summary: "One sync request in twenty takes over 2.5 s."
      - alert: WalkdownPoolExhausted
        expr: walkdown_database_connections{state="waiting"} > 0
        for: 5m
        annotations:
          summary: "{{ $labels.instance }} waits for connections to PostgreSQL."
      - alert: WalkdownDiskLow
        expr: walkdown_disk_free_bytes < 1e9
        annotations:
          summary: "{{ $labels.instance }} has under 1 GB left for its data folder."
      - alert: WalkdownClockOff
        expr: abs(walkdown_clock_offset_seconds) > 1
        for: 5m
        annotations:
          summary: "The clocks of {{ $labels.instance }} and PostgreSQL disagree. Run NTP on both."
