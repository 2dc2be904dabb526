#!/usr/bin/env bash
# Tests `rayfan batch --slurm` against a real Slurm: submit, kill a task, submit again, check every result.
# Slurm runs in network, mount, process and host-name namespaces of its own, so it reaches nothing and ends with the test.
# Needs root, and `npm run build` first.
set -euo pipefail

script=$(realpath "$0")
cli=$(dirname "$script")/../dist/cli.js
readonly SCENARIOS=9 TASKS=3 HOST=rayfan-test

fail() {
  echo "slurm test FAILED: $*" >&2
  if [[ -n ${work:-} ]]; then find "$work" -name '*.log' -exec tail -v -n 15 {} + >&2; fi
  exit 1
}

install_slurm() {
  local packages=(munge slurmctld slurmd slurm-client iproute2) policy=/usr/sbin/policy-rc.d tool missing=
  for tool in munged slurmctld slurmd sbatch ip; do command -v "$tool" >/dev/null || missing=yes; done
  [[ $missing ]] || return 0
  command -v apt-get >/dev/null || fail "install these first: ${packages[*]}"
  local new_services=()
  command -v munged >/dev/null || new_services+=(munge)
  for tool in slurmctld slurmd; do command -v "$tool" >/dev/null || new_services+=("$tool"); done

  # Debian starts a daemon as it is installed, unless this policy forbids it. Only the installer sees ours.
  printf '#!/bin/sh\nexit 101\n' >"$work/policy"
  chmod +x "$work/policy"
  [[ -e $policy ]] || { touch "$policy" && placeholder=$policy; }
  DEBIAN_FRONTEND=noninteractive unshare --mount sh -ec '
    mount --bind "$1" "$2"
    shift 2
    apt-get -o DPkg::Lock::Timeout=300 update -qq
    apt-get -o DPkg::Lock::Timeout=300 install -qq -y --no-install-recommends "$@"
  ' install "$work/policy" "$policy" "${packages[@]}" >"$work/install.log" 2>&1 || fail "cannot install ${packages[*]}"
  if [[ -d /run/systemd/system && ${#new_services[@]} -gt 0 ]]; then systemctl disable --quiet "${new_services[@]}"; fi
}

# wait_for SECONDS WHAT COMMAND...
wait_for() {
  local deadline=$((SECONDS + $1)) what=$2
  shift 2
  until "$@"; do
    ((SECONDS < deadline)) || fail "timed out waiting for $what"
    sleep 0.2
  done
}

start_slurm() {
  hostname "$HOST"
  # Slurm looks up this host's name, and must not ask a name server.
  echo "127.0.0.1 localhost $HOST" >"$work/hosts"
  mount --bind "$work/hosts" /etc/hosts
  ip link set lo up
  # With no address but loopback, Slurm cannot resolve even 127.0.0.1. Both ends of the link stay in here.
  ip link add name veth0 type veth peer name veth1
  ip address add 192.0.2.1/32 dev veth0
  ip link set veth0 up

  mkdir "$work/state" "$work/spool"
  (umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
  munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munged.pid" \
    --log-file="$work/munged.log" --seed-file="$work/munged.seed"
  # A common rule of clusters: a job in the partition of GPUs must ask for one, and no other job may.
  cat >"$work/job_submit.lua" <<'LUA'
function slurm_job_submit(job)
  return (job.partition == "gpu") == (job.tres_per_node ~= nil) and slurm.SUCCESS or slurm.ERROR
end
function slurm_job_modify() return slurm.SUCCESS end
LUA
  local gpu
  for ((gpu = 1; gpu <= TASKS; gpu++)); do touch "$work/gpu$gpu"; done
  echo "Name=gpu File=$work/gpu[1-$TASKS]" >"$work/gres.conf"
  export SLURM_CONF=$work/slurm.conf
  cat >"$SLURM_CONF" <<CONF
GresTypes=gpu
JobSubmitPlugins=lua
ClusterName=rayfan
SlurmctldHost=$HOST(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MaxArraySize=$TASKS
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=$HOST NodeAddr=127.0.0.1 CPUs=$TASKS Gres=gpu:$TASKS
PartitionName=gpu Nodes=ALL State=UP
PartitionName=short Nodes=ALL State=UP
CONF
  slurmctld
  slurmd
  wait_for 30 'the node to be idle' is_idle
}

is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
is_drained() { [[ -z $(squeue --noheader) ]]; }
count_results() { find "$results" -maxdepth 1 -name '*.json' -printf . | wc -c; }
stamp_results() { find "$results" -maxdepth 1 -name '*.json' -printf '%f %i %T@\n' | sort; }
rayfan() { node "$cli" "$@"; }

write_scenarios() {
  mkdir "$links"
  for ((i = 10; i < 10 + SCENARIOS; i++)); do
    cat >"$links/link $i.yaml" <<YAML
field: {model: dipole, equatorGyroMHz: 0.85, poleLatDeg: 90, poleLonDeg: 0}
density: {model: grid, file: $i.csv}
tx: {latDeg: 50, lonDeg: 0}
rx: {latDeg: 56, lonDeg: 4}
frequencyMHz: [5, 7]
YAML
    awk -v peak="6.${i}e11" 'BEGIN {
      print "height_km,electron_density_m3"
      for (km = 100; km <= 500; km += 5) print km "," peak * exp(-((km - 300) / 70) ^ 2)
    }' >"$links/$i.csv"
  done
}

run_test() {
  # Names that a shell or Slurm would take for something else.
  local odd='it'\''s "$(touch hacked)" `touch hacked`; 100%j é'
  links="$work/links $odd" results="$work/results $odd"
  cd "$work"
  write_scenarios
  # Task 1's second density file is a pipe that nobody writes to, so that task is sure to be in mid-run when killed.
  mv "$links/14.csv" held.csv
  mkfifo "$links/14.csv"
  # No partition is the default, so the jobs run only if sbatch gets the options.
  local batch=(batch "$links" -o "$results" --backend cpu) options=(-- --partition gpu --gres=gpu:1 --comment="$odd")

  local job
  job=$(rayfan "${batch[@]}" --slurm --tasks "$TASKS" "${options[@]}")
  [[ $(squeue --noheader --jobs="$job" --format=%k | sort -u) == "$odd" ]] || fail 'sbatch did not get the comment'
  wait_for 90 "task 1's first result" test -e "$results/link 11.json"
  scancel --batch --signal=KILL "${job}_1"
  wait_for 240 'the first array to end' is_drained
  local done_first
  done_first=$(count_results)
  ((done_first == SCENARIOS - SCENARIOS / TASKS + 1)) || fail "$done_first results after one task was killed"
  [[ -s "$results/slurm/${job}_0.log" ]] || fail 'task 0 has no log'
  stamp_results >first.txt
  mv held.csv "$links/14.csv"

  # More tasks than MaxArraySize allows.
  rayfan "${batch[@]}" --slurm --tasks "$SCENARIOS" --merge "$results/echoes.csv" "${options[@]}" >/dev/null
  wait_for 240 'the second array and the merge to end' is_drained
  (($(count_results) == SCENARIOS)) || fail "$(count_results) of $SCENARIOS results after submitting again"
  [[ -z $(stamp_results | comm -13 - first.txt) ]] || fail 'a finished result was computed again'
  [[ -z $(find "$work" -name '*.tmp' -o -name hacked) ]] || fail 'a temporary file is left, or a name was run'

  rayfan batch "$links" -o direct --backend cpu --merge direct.csv --quiet
  (($(wc -l <direct.csv) > 4 * SCENARIOS)) || fail 'the scenarios give too few echoes to compare'
  cmp direct.csv "$results/echoes.csv" || fail "Slurm's echoes differ from those of a direct run"

  # The merge job may have options of its own. If Slurm refuses those, the array still runs.
  local merged=("${batch[@]}" --slurm --tasks "$TASKS" --merge own.csv "${options[@]}") merge_job
  rm "$results/link 10.json"
  ! rayfan "${merged[@]}" -- --partition gpu >/dev/null 2>refusal.log || fail 'a job with no GPU got into their partition'
  grep -q 'merge job was not submitted' refusal.log || fail 'a refused merge job is not explained'
  wait_for 240 'the third array to end' is_drained
  rm "$results/link 10.json" || fail 'the array did not run without its merge job'
  merge_job=$(rayfan "${merged[@]}" -- --partition short | tail -n 1)
  [[ $(squeue --noheader --jobs="$merge_job" --format=%P) == short ]] || fail 'the merge job lacks its own partition'
  wait_for 240 'the fourth array and its merge to end' is_drained
  cmp direct.csv own.csv || fail 'the merge job with its own options wrote other echoes'
  echo "$(sinfo --version): $done_first of $SCENARIOS results survived a killed task, and submitting again made the rest"
  echo 'slurm: 1 passed, 0 failed'
}

if [[ ${1:-} == --inside ]]; then
  [[ $$ == 1 ]] || fail '--inside is for this script to use'
  work=$2
  start_slurm
  run_test
  exit
fi

[[ -f $cli ]] || fail 'run npm run build first'
((EUID == 0)) || fail 'it needs root, to make namespaces and to install Slurm'
PATH=$PATH:/usr/sbin:/sbin
work=$(mktemp -d) placeholder=
trap 'rm -rf "$work" $placeholder' EXIT
chmod 755 "$work"
install_slurm
# When the namespace's first process ends, the kernel ends every daemon in it.
unshare --net --mount --uts --pid --fork --kill-child --mount-proc bash "$script" --inside "$work"
