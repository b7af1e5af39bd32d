#!/bin/bash
# Runs a study as a job array on a real Slurm, kills one task, and compares the frames with those of a local run.
# Slurm lives in namespaces of its own: it sees only a loopback, and ends with this script.
set -euo pipefail

if [ "${1:-}" != inside ]; then
    # A dry run builds the library, which may need the network.
    EHD_DRY_RUN=1 EHD_STORE=off dotnet fsi "$(dirname "$0")/overnight.fsx"
    exec unshare $([ "$(id -u)" = 0 ] || echo --map-root-user) --net --uts --pid --fork --kill-child --mount-proc \
        bash "$0" inside
fi

study=$(realpath "$(dirname "$0")/overnight.fsx")
scratch=$(mktemp -d)
cd "$scratch"
mkdir state spool "local run" "it's 100% slurm"
unset EHD_STORE EHD_RESULTS EHD_SBATCH

fail() {
    echo "FAILED: $1 (the files are in $scratch)" >&2
    tail -n 20 "$scratch"/*.log "$scratch"/*/results/slurm/*/*.log >&2 || true
    exit 1
}

wait_until() {
    local deadline=$((SECONDS + 180))
    until "$@"; do
        [ $SECONDS -lt $deadline ] || fail "timed out waiting for: $*"
        sleep 0.05
    done
}

hostname localhost
ip link set lo up
# Name look-up fails unless some interface has an address other than 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

export SLURM_CONF=$scratch/slurm.conf
cat > slurm.conf <<CONF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
CONF

slurmctld -D > slurmctld.log 2>&1 &
slurmd -D > slurmd.log 2>&1 &

(cd "local run" && dotnet fsi "$study" > /dev/null 2> ../local.log) || fail "the local run failed"

is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }
wait_until is_idle

cd "it's 100% slurm"
EHD_SLURM=3 EHD_SBATCH=--cpus-per-task=1 dotnet fsi "$study" > ids || fail "the submission failed"
array=$(head -n 1 ids)

is_evolving() {
    grep -qs '^steady:' results/slurm/*/task-1.log && compgen -G 'results/store/*/*/*.checkpoint' > /dev/null
}
wait_until is_evolving
scancel --signal=KILL --full "${array}_1"

is_done() { [ -z "$(squeue --noheader)" ]; }
wait_until is_done

! grep -q '^evolve: 70 cases' results/slurm/*/task-1.log || fail "task 1 ended before it was killed"
grep -q '^evolve: 70 cases' results/slurm/*/task-2.log || fail "task 2 did not finish"
grep -q '^steady: 50 cases, 50 from the store' results/slurm/*/collate.log || fail "the tasks left steady cases undone"

for table in steady.csv series.csv; do
    grep -q ,ok, "results/$table" && cmp "results/$table" "../local run/results/$table" || fail "$table differs"
done

grep -H ' cases, ' results/slurm/*/*.log | sed 's|.*/||'
echo "A Slurm array with one task killed gave the frames of a local run."
cd / && rm -rf "$scratch"
