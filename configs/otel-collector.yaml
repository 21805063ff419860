# An OpenTelemetry Collector (the contrib distribution) on the same machine as QCStream.
#
#   otelcol-contrib --config configs/otel-collector.yaml
#   OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:4317 qcstream schedule configs/nightly.json --once
#
# Prometheus scrapes port 8889. Traces and logs are printed: replace "debug" with your backend's exporter.
#
# Alerts for a nightly job, in PromQL. Counters restart in each process, so --once can use only the first two.
#
#   No fresh tables:            time() - qcstream_job_last_success_seconds > 26 * 3600
#   Service or collector down:  absent(qcstream_job_last_success_seconds)
#   A failure:                  increase(qcstream_job_runs_total{qcstream_outcome="failed"}[1d]) > 0
#   A stale input:              increase(qcstream_job_runs_total{qcstream_outcome="complete"}[3d]) == 0
#
# Neither this file nor the alerts have been run against a collector.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: 127.0.0.1:4317
      http:
        endpoint: 127.0.0.1:4318

processors:
  memory_limiter:
    check_interval: 1s
    limit_mib: 256
  batch: {}

exporters:
  prometheus:
    endpoint: 127.0.0.1:8889
    # "schedule --once" reports once a night, and the default would forget that after five minutes.
    metric_expiration: 50h
  debug:
    verbosity: normal

service:
  pipelines:
    metrics:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [prometheus]
    traces:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [debug]
    logs:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [debug]
