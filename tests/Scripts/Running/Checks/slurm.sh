#!/bin/bash
# Runs a study as a job array on a real Slurm, and compares the frames with those of a local run. The site exports no
# variables and takes only small arrays; one task is killed, and another is requeued.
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
    tail -n 20 "$scratch"/*.log "$scratch"/*/out/slurm/*/*.log >&2 || true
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
MaxArraySize=4
AuthInfo=cred_expire=5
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
! EHD_SLURM=3 EHD_SBATCH=--partition=nowhere dotnet fsi "$study" 2> ../refused.log || fail "a bad option was taken"
grep -q 'invalid partition' ../refused.log || fail "sbatch's message was not passed on"

SBATCH_EXPORT=NONE EHD_RESULTS=out EHD_SLURM=9%2 EHD_SBATCH="--cpus-per-task=1 --comment='two words'" \
    dotnet fsi "$study" > ids 2> ../submission.log || fail "the submission failed"
grep -q 'at most 3 tasks' ../submission.log || fail "the array was not cut to MaxArraySize"
array=$(head -n 1 ids)
job=$(scontrol show job "${array}_3")
[[ $job == *ArrayTaskThrottle=2* && $job == *'Comment=two words'* ]] || fail "the throttle or the quoted value was lost"

has_begun_runs() { grep -qs '^steady:' out/slurm/*/"task-$1.log"; }
has_new_claim() { [ -n "$(find out/slurm/*/claims -type f -newer ../mark -exec grep -lx "$1" {} +)" ]; }
wait_until has_begun_runs 1
wait_until has_begun_runs 2
touch ../mark
wait_until has_new_claim 1
wait_until has_new_claim 2
scontrol requeue "${array}_2"
scancel --signal=KILL --full "${array}_1"

# Slurm holds the requeued task back until its old credential has expired.
is_done() { [ -z "$(squeue --noheader)" ]; }
wait_until is_done

! grep -q '^evolve: 70 cases' out/slurm/*/task-1.log || fail "task 1 ended before it was killed"
[ "$(grep -c '^steady: 50 cases' out/slurm/*/task-2.log)" = 2 ] || fail "task 2 did not run twice, in one log"
grep -q '^evolve: 70 cases' out/slurm/*/task-2.log || fail "task 2 did not finish"
grep -q '^steady: 50 cases, 50 from the store' out/slurm/*/collate.log || fail "the tasks left steady cases undone"
grep -q '^evolve: 70 cases, .* [01] computed' out/slurm/*/collate.log || fail "more than task 1's case was left undone"

for table in steady.csv series.csv; do
    grep -q ,ok, "out/$table" && cmp "out/$table" "../local run/results/$table" || fail "$table differs"
done

grep -H ' cases, ' out/slurm/*/*.log | sed 's|.*/||'
echo "A Slurm array with one task killed and one requeued gave the frames of a local run."
cd / && rm -rf "$scratch"
