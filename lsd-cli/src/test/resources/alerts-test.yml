# For 'promtool test rules'. A value stands for a minute.
rule_files:
  - ../../main/dist/share/prometheus/alerts.yml
evaluation_interval: 1m

tests:
  - name: a server that stays down, and not one that restarts
    interval: 1m
    input_series:
      - series: 'up{job="lsd", instance="a"}'
        values: 1 0 1 1 0x5
      - series: 'up{job="other", instance="z"}'
        values: 0x9
    alert_rule_test:
      - {alertname: LsdServerDown, eval_time: 1m, exp_alerts: []}
      - {alertname: LsdServerDown, eval_time: 3m, exp_alerts: []}
      - alertname: LsdServerDown
        eval_time: 7m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: a does not answer. Start it.

  - name: no leader, and not a failover
    interval: 1m
    input_series:
      - series: 'lsd_leader{job="lsd", instance="a", partition="0"}'
        values: 1 0 0 0 0 0 0
      - series: 'lsd_leader{job="lsd", instance="b", partition="0"}'
        values: 0 0 1 1 0 0 0
    alert_rule_test:
      - {alertname: LsdNoLeader, eval_time: 1m, exp_alerts: []}
      - {alertname: LsdNoLeader, eval_time: 3m, exp_alerts: []}
      - alertname: LsdNoLeader
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: critical}
            exp_annotations:
              summary: Partition 0 has no leader. Bring back a majority of its replicas.

  - name: a replica that is missing across a change of leader
    interval: 1m
    input_series:
      - series: 'lsd_replicas{job="lsd", instance="a", partition="0"}'
        values: 3x9 stale
      - series: 'lsd_replicas_up{job="lsd", instance="a", partition="0"}'
        values: 3x6 2 2 2 stale
      - series: 'lsd_replicas{job="lsd", instance="b", partition="0"}'
        values: _x10 3x5
      - series: 'lsd_replicas_up{job="lsd", instance="b", partition="0"}'
        values: _x10 2x5
    alert_rule_test:
      - {alertname: LsdReplicaMissing, eval_time: 6m, exp_alerts: []}
      - {alertname: LsdReplicaMissing, eval_time: 9m, exp_alerts: []}
      - alertname: LsdReplicaMissing
        eval_time: 12m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: warning}
            exp_annotations:
              summary: Partition 0 lacks a replica. Start or replace its member.

  - name: a replica that lags, and not one that is down
    interval: 1m
    input_series:
      - series: 'lsd_replicas_up{job="lsd", instance="a", partition="0"}'
        values: 2x11 3x12
      - series: 'lsd_replicas_current{job="lsd", instance="a", partition="0"}'
        values: 2x24
    alert_rule_test:
      - {alertname: LsdReplicaLags, eval_time: 11m, exp_alerts: []}
      - {alertname: LsdReplicaLags, eval_time: 15m, exp_alerts: []}
      - alertname: LsdReplicaLags
        eval_time: 23m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: warning}
            exp_annotations:
              summary: A replica of partition 0 does not catch up. See lsd status.

  - name: an old transaction in doubt, and not a stream of young ones
    interval: 1m
    input_series:
      - series: 'lsd_in_doubt_age_seconds{job="lsd", instance="a", partition="0"}'
        values: 0.02x4 60+60x3
    alert_rule_test:
      - {alertname: LsdTransactionInDoubt, eval_time: 4m, exp_alerts: []}
      - alertname: LsdTransactionInDoubt
        eval_time: 7m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: critical}
            exp_annotations:
              summary: A transaction in doubt locks keys of partition 0. Bring back its home.

  - name: slow syncs, and neither quick ones nor none
    interval: 1m
    input_series:
      - series: 'lsd_syncs_total{job="lsd", instance="a", partition="0"}'
        values: 0+100x24
      - series: 'lsd_sync_seconds_total{job="lsd", instance="a", partition="0"}'
        values: 0+0.2x11 32.2+30x12
      - series: 'lsd_syncs_total{job="lsd", instance="b", partition="0"}'
        values: 7x24
      - series: 'lsd_sync_seconds_total{job="lsd", instance="b", partition="0"}'
        values: 9x24
    alert_rule_test:
      - {alertname: LsdSlowCommits, eval_time: 11m, exp_alerts: []}
      - alertname: LsdSlowCommits
        eval_time: 23m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, partition: "0", severity: warning}
            exp_annotations:
              summary: Partition 0 takes over 100 ms to sync. Check its disks and network.

  - name: a follower's slow disk, and not one slow sync
    interval: 1m
    input_series:
      - series: 'lsd_member_sync_seconds{job="lsd", instance="a"}'
        values: 0.003 0.003 4 0.003x6 0.4x12
    alert_rule_test:
      - {alertname: LsdSlowDisk, eval_time: 7m, exp_alerts: []}
      - alertname: LsdSlowDisk
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: a mostly takes over 200 ms to sync a small file. Check its disk.

  - name: a sync that hangs
    interval: 1m
    input_series:
      - series: 'lsd_sync_wait_seconds{job="lsd", instance="a", partition="0"}'
        values: 0.003 0.003 0.003 9+60x3
    alert_rule_test:
      - {alertname: LsdDiskStalled, eval_time: 2m, exp_alerts: []}
      - alertname: LsdDiskStalled
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: critical}
            exp_annotations:
              summary: a waits for a sync that does not end. Check the disk.

  - name: a follower's disk that hangs
    interval: 1m
    input_series:
      - series: 'lsd_member_sync_seconds{job="lsd", instance="a"}'
        values: 0.002 0.002 0.002 9+60x3
    alert_rule_test:
      - {alertname: LsdDiskStalled, eval_time: 2m, exp_alerts: []}
      - alertname: LsdDiskStalled
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: critical}
            exp_annotations:
              summary: a waits for a sync that does not end. Check the disk.

  - name: an action that fails across a change of leader, and not one that is soon mended
    interval: 1m
    input_series:
      - series: 'lsd_failed_expiries{job="lsd", instance="a", partition="0"}'
        values: 0 1 1 1 stale
      - series: 'lsd_failed_expiries{job="lsd", instance="b", partition="0"}'
        values: _x4 0 1x4
      - series: 'lsd_failed_expiries{job="lsd", instance="a", partition="1"}'
        values: 0 1 1 0x6
    alert_rule_test:
      - {alertname: LsdExpiryFails, eval_time: 5m, exp_alerts: []}
      - alertname: LsdExpiryFails
        eval_time: 6m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: warning}
            exp_annotations:
              summary: The action of an expiry on partition 0 keeps failing. See lsd status for its key.

  - name: expiries that stay late, and not a backlog that drains
    interval: 1m
    input_series:
      - series: 'lsd_expiry_lag_seconds{job="lsd", instance="a", partition="0"}'
        values: 0+40x9
      - series: 'lsd_expiry_lag_seconds{job="lsd", instance="a", partition="1"}'
        values: 0 0 900 500 100 0.3x4
    alert_rule_test:
      - {alertname: LsdExpiriesLate, eval_time: 6m, exp_alerts: []}
      - alertname: LsdExpiriesLate
        eval_time: 7m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: warning}
            exp_annotations:
              summary: Keys of partition 0 expire over a minute late. Lower its load or add partitions.

  - name: a certificate with 14 days and 5 minutes left
    interval: 1m
    input_series:
      - series: 'lsd_certificate_expiry_timestamp_seconds{job="lsd", instance="a"}'
        values: 1209900x9
    alert_rule_test:
      - {alertname: LsdCertificateEnds, eval_time: 4m, exp_alerts: []}
      - alertname: LsdCertificateEnds
        eval_time: 6m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: The certificate of a ends within 14 days. Replace its file.

  - name: a partition whose holders are all down, for as long as they are, and not a restart
    interval: 1m
    input_series:
      - series: 'up{job="lsd", instance="a"}'
        values: 1x200
      - series: 'lsd_up{job="lsd", instance="a", partition="0"}'
        values: 1x200
      - series: 'up{job="lsd", instance="b"}'
        values: 1 0 1 1 0x180 1x15
      - series: 'lsd_up{job="lsd", instance="b", partition="1"}'
        values: 1 stale 1 1 stale _x180 1x15
    alert_rule_test:
      - {alertname: LsdPartitionDown, eval_time: 1m, exp_alerts: []}
      - {alertname: LsdPartitionDown, eval_time: 3m, exp_alerts: []}
      - alertname: LsdPartitionDown
        eval_time: 5m
        exp_alerts: &partition-down
          - exp_labels: {job: lsd, partition: "1", severity: critical}
            exp_annotations:
              summary: Partition 1 does not answer. See lsd status, and start or restart its servers.
      - {alertname: LsdPartitionDown, eval_time: 180m, exp_alerts: *partition-down}
      - {alertname: LsdPartitionDown, eval_time: 186m, exp_alerts: []}
      - {alertname: LsdClusterDown, eval_time: 10m, exp_alerts: []}

  - name: a partition whose holders have left the list of targets, as pods do
    interval: 1m
    input_series:
      - series: 'lsd_up{job="lsd", instance="b", partition="1"}'
        values: 1 1 stale
    alert_rule_test:
      - {alertname: LsdPartitionDown, eval_time: 3m, exp_alerts: *partition-down}

  - name: a partition that stops answering in a server that runs on
    interval: 1m
    input_series:
      - series: 'lsd_up{job="lsd", instance="a", partition="1"}'
        values: 1 1 0x5
    alert_rule_test:
      - {alertname: LsdPartitionDown, eval_time: 1m, exp_alerts: []}
      - {alertname: LsdPartitionDown, eval_time: 3m, exp_alerts: *partition-down}

  - name: the same in a member that goes on leading it
    interval: 1m
    input_series:
      - series: 'lsd_up{job="lsd", instance="a", partition="1"}'
        values: 1x7
      - series: 'lsd_leader{job="lsd", instance="a", partition="1"}'
        values: 1x7
      - series: 'lsd_uptime_seconds{job="lsd", instance="a", partition="1"}'
        values: 60+60x3 stale
    alert_rule_test:
      - {alertname: LsdPartitionDown, eval_time: 3m, exp_alerts: []}
      - {alertname: LsdPartitionDown, eval_time: 5m, exp_alerts: *partition-down}

  - name: a cluster that has been down since before Prometheus started
    interval: 1m
    input_series:
      - series: 'up{job="lsd", instance="a"}'
        values: 0x5
      - series: 'up{job="lsd", instance="b"}'
        values: 0x5
    alert_rule_test:
      - alertname: LsdClusterDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {job: lsd, severity: critical}
            exp_annotations:
              summary: No server of lsd answers. Start them.

  - name: LsdDiskFilling, once its cause lasts
    interval: 1m
    input_series:
      - series: 'lsd_disk_free_bytes{job="lsd", instance="a", partition="0"}'
        values: 300x15 150x15
      - series: 'lsd_disk_reserve_bytes{job="lsd", instance="a", partition="0"}'
        values: 100x15 100x15
    alert_rule_test:
      - {alertname: LsdDiskFilling, eval_time: 20m, exp_alerts: []}
      - alertname: LsdDiskFilling
        eval_time: 21m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: The disk of a will soon refuse writes. Make room.

  - name: LsdDiskNearlyFull, once its cause lasts
    interval: 1m
    input_series:
      - series: 'lsd_disk_free_bytes{job="lsd", instance="a", partition="0"}'
        values: 150x15 50x15
      - series: 'lsd_disk_reserve_bytes{job="lsd", instance="a", partition="0"}'
        values: 100x15 100x15
    alert_rule_test:
      - {alertname: LsdDiskNearlyFull, eval_time: 16m, exp_alerts: []}
      - alertname: LsdDiskNearlyFull
        eval_time: 17m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: critical}
            exp_annotations:
              summary: a refuses writes for lack of room. Delete keys or make room; they resume by themselves.

  - name: LsdDamagedFile, once its cause lasts
    interval: 1m
    input_series:
      - series: 'lsd_damaged_files{job="lsd", instance="a", partition="0"}'
        values: 0x15 1x15
    alert_rule_test:
      - {alertname: LsdDamagedFile, eval_time: 16m, exp_alerts: []}
      - alertname: LsdDamagedFile
        eval_time: 17m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: critical}
            exp_annotations:
              summary: a has a damaged file, which its log names. See docs/damage.md.

  - name: LsdCopyDamaged, once its cause lasts
    interval: 1m
    input_series:
      - series: 'lsd_damaged{job="lsd", instance="a", partition="0"}'
        values: 0x15 1x15
    alert_rule_test:
      - {alertname: LsdCopyDamaged, eval_time: 25m, exp_alerts: []}
      - alertname: LsdCopyDamaged
        eval_time: 26m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: a has not replaced a damaged copy. Empty its directory and start it with --join.

  - name: LsdClockWrong, once its cause lasts
    interval: 1m
    input_series:
      - series: 'lsd_member_clock_offset_seconds{job="lsd", instance="a"}'
        values: 2x15 -3600x15
    alert_rule_test:
      - {alertname: LsdClockWrong, eval_time: 16m, exp_alerts: []}
      - alertname: LsdClockWrong
        eval_time: 17m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: The clock of a is over 5 seconds off, so it leads nothing that others can. Set it right.

  - name: LsdMemberUnfit, once its cause lasts
    interval: 1m
    input_series:
      - series: 'lsd_member_warnings{job="lsd", instance="a"}'
        values: 0x15 1x15
    alert_rule_test:
      - {alertname: LsdMemberUnfit, eval_time: 20m, exp_alerts: []}
      - alertname: LsdMemberUnfit
        eval_time: 21m
        exp_alerts:
          - exp_labels: {job: lsd, instance: a, severity: warning}
            exp_annotations:
              summary: Something is wrong with a. See lsd status.

  - name: a history that its size cuts short, and not one that is young or nearly long enough
    interval: 1m
    input_series:
      - {series: 'lsd_history_keep_seconds{job="lsd", partition="0"}', values: 1000x50}
      - {series: 'lsd_history_max_bytes{job="lsd", partition="0"}', values: 100x50}
      - {series: 'lsd_history_extent_seconds{job="lsd", partition="0"}', values: 100x14 900x14 400x20}
      - {series: 'lsd_history_bytes{job="lsd", partition="0"}', values: 10x14 95x35}
    alert_rule_test:
      - {alertname: LsdHistoryCutShort, eval_time: 14m, exp_alerts: []}
      - {alertname: LsdHistoryCutShort, eval_time: 29m, exp_alerts: []}
      - alertname: LsdHistoryCutShort
        eval_time: 42m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: warning}
            exp_annotations:
              summary: Partition 0 has room for under half of its history. Raise --max-size of lsd history keep.

  - name: a clock that keeps its lead, and not one that the wall clock overtakes
    interval: 1m
    input_series:
      - {series: 'lsd_clock_lead_seconds{job="lsd", partition="0"}', values: 0 100 40 0 0 0 3600x9}
    alert_rule_test:
      - {alertname: LsdHistoryClockLeads, eval_time: 7m, exp_alerts: []}
      - alertname: LsdHistoryClockLeads
        eval_time: 12m
        exp_alerts:
          - exp_labels: {job: lsd, partition: "0", severity: warning}
            exp_annotations:
              summary: Commits of partition 0 get times over 5 seconds ahead. Check every server's clock.

  - name: a backup that is stuck or dead, and not one that is quiet or restarts
    interval: 1m
    input_series:
      - {series: 'lsd_backup_lag_seconds{job="backup-lsd", instance="stuck"}', values: 0+60x15}
      - {series: 'lsd_backup_lag_seconds{job="backup-lsd", instance="quiet"}', values: 65x15}
      - {series: 'up{job="backup-lsd", instance="quiet"}', values: 1x9 0 0 1x4}
      - {series: 'up{job="backup-lsd", instance="dead"}', values: 1x5 0x9}
    alert_rule_test:
      - {alertname: LsdBackupBehind, eval_time: 9m, exp_alerts: []}
      - {alertname: LsdClusterDown, eval_time: 12m, exp_alerts: []}
      - alertname: LsdBackupBehind
        eval_time: 12m
        exp_alerts:
          - exp_labels: {job: backup-lsd, instance: stuck, severity: critical}
            exp_annotations:
              summary: The backup of stuck lacks the last minutes. See its log, before the history is dropped.
          - exp_labels: {job: backup-lsd, instance: dead, severity: critical}
            exp_annotations:
              summary: The backup of dead lacks the last minutes. See its log, before the history is dropped.
