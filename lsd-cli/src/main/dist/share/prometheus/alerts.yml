# Name this file under rule_files in prometheus.yml. Scrape the --metrics address of every server,
# with one job for each cluster, whose name begins with "lsd". Scrape that of
# 'lsd backup --follow' with a job whose name begins with "backup-lsd".
groups:
  - name: lsd
    rules:
      - alert: LsdServerDown
        expr: up{job=~"lsd.*"} == 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} does not answer. Start it."

      - alert: LsdClusterDown
        expr: max by (job) (up{job=~"lsd.*"}) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "No server of {{ $labels.job }} answers. Start them."

      # A server that is down has no series, so the partitions are those of the last hour, and those
      # of this alert while a server is down. A leader has an uptime only if its partition answers.
      - alert: LsdPartitionDown
        expr: |
          (
            max by (job, partition) (max_over_time(lsd_up[1h]))
            or max by (job, partition) (max_over_time(ALERTS{alertname="LsdPartitionDown"}[1h]))
              and on (job) up == 0
          ) unless max by (job, partition) (lsd_up) == 1
          or max by (job, partition) (lsd_leader) == 1
            unless max by (job, partition) (lsd_uptime_seconds)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Partition {{ $labels.partition }} does not answer. See lsd status, and start or restart its servers."

      - alert: LsdNoLeader
        expr: max by (job, partition) (lsd_leader) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Partition {{ $labels.partition }} has no leader. Bring back a majority of its replicas."

      # Only the leader has the figures of replicas; max lets an alert outlast a change of leader.
      - alert: LsdReplicaMissing
        expr: max by (job, partition) (lsd_replicas - lsd_replicas_up) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Partition {{ $labels.partition }} lacks a replica. Start or replace its member."

      - alert: LsdReplicaLags
        expr: max by (job, partition) (lsd_replicas_up - lsd_replicas_current) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "A replica of partition {{ $labels.partition }} does not catch up. See lsd status."

      # A busy partition always has some in doubt, so it is their age that counts.
      - alert: LsdTransactionInDoubt
        expr: max by (job, partition) (lsd_in_doubt_age_seconds) > 30
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "A transaction in doubt locks keys of partition {{ $labels.partition }}. Bring back its home."

      # On a leader, a sync lasts until a majority has it.
      - alert: LsdSlowCommits
        expr: rate(lsd_sync_seconds_total[5m]) / rate(lsd_syncs_total[5m]) > 0.1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Partition {{ $labels.partition }} takes over 100 ms to sync. Check its disks and network."

      # Every member syncs a small file each second, so this covers followers too.
      - alert: LsdSlowDisk
        expr: quantile_over_time(0.5, lsd_member_sync_seconds[5m]) > 0.2
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} mostly takes over 200 ms to sync a small file. Check its disk."

      - alert: LsdDiskStalled
        expr: max by (job, instance) (lsd_sync_wait_seconds > 5 or lsd_member_sync_seconds > 5)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} waits for a sync that does not end. Check the disk."

      # A new leader may take a minute to try the action again, which the window bridges.
      - alert: LsdExpiryFails
        expr: max by (job, partition) (max_over_time(lsd_failed_expiries[2m])) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The action of an expiry on partition {{ $labels.partition }} keeps failing. See lsd status for its key."

      - alert: LsdExpiriesLate
        expr: max by (job, partition) (lsd_expiry_lag_seconds) > 60
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Keys of partition {{ $labels.partition }} expire over a minute late. Lower its load or add partitions."

      - alert: LsdCertificateEnds
        expr: lsd_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels:
          severity: warning
        annotations:
          summary: "The certificate of {{ $labels.instance }} ends within 14 days. Replace its file."

      - alert: LsdDiskFilling
        expr: max by (job, instance) (lsd_disk_free_bytes < 2 * lsd_disk_reserve_bytes)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The disk of {{ $labels.instance }} will soon refuse writes. Make room."

      - alert: LsdDiskNearlyFull
        expr: max by (job, instance) (lsd_disk_free_bytes < lsd_disk_reserve_bytes)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} refuses writes for lack of room. Delete keys or make room; they resume by themselves."

      - alert: LsdDamagedFile
        expr: max by (job, instance) (lsd_damaged_files) > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} has a damaged file, which its log names. See docs/damage.md."

      - alert: LsdCopyDamaged
        expr: max by (job, instance) (lsd_damaged) == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has not replaced a damaged copy. Empty its directory and start it with --join."

      - alert: LsdClockWrong
        expr: abs(lsd_member_clock_offset_seconds) > 5
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "The clock of {{ $labels.instance }} is over 5 seconds off, so it leads nothing that others can. Set it right."

      - alert: LsdMemberUnfit
        expr: lsd_member_warnings > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Something is wrong with {{ $labels.instance }}. See lsd status."

      - alert: LsdHistoryCutShort
        expr: |
          max by (job, partition) (
            lsd_history_extent_seconds
              and lsd_history_extent_seconds < lsd_history_keep_seconds / 2
              and lsd_history_bytes > 0.8 * lsd_history_max_bytes
          )
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "Partition {{ $labels.partition }} has room for under half of its history. Raise --max-size of lsd history keep."

      - alert: LsdHistoryClockLeads
        expr: max by (job, partition) (lsd_clock_lead_seconds) > 5
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Commits of partition {{ $labels.partition }} get times over 5 seconds ahead. Check every server's clock."

      # A backup with nothing to save still moves its end once a minute.
      - alert: LsdBackupBehind
        expr: max by (job, instance) (lsd_backup_lag_seconds > 300 or up{job=~"backup-lsd.*"} == 0)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "The backup of {{ $labels.instance }} lacks the last minutes. See its log, before the history is dropped."
