#!/bin/sh
# Starts a Slurm cluster of one node on the loopback interface, submits a
# campaign to it, and checks that the results are those of a plain run.
# It needs Slurm and MUNGE (slurm-wlm and munge on Debian), and no other
# cluster sees it. Usage: slurm.sh VIDSIM SCENARIO
set -eu
vidsim=$(realpath "$1") scenario=$(realpath "$2")
PATH=$PATH:/usr/sbin
for program in munged slurmctld slurmd sbatch; do
	command -v $program >/dev/null || { echo "$program is not installed" >&2; exit 1; }
done

work=$(mktemp -d) daemons=
finish() {
	status=$?
	[ $status = 0 ] || tail -n 20 "$work"/*.log "$work"/*/slurm/*.log >&2 || true
	[ -z "$daemons" ] || { timeout 5 scancel --user="$(id -un)"; kill $daemons; wait; } 2>/dev/null || true
	rm -rf "$work"
	exit $status
}
trap finish EXIT
trap 'exit 1' INT TERM
cd "$work"
chmod 755 .

await() {
	for _ in $(seq 600); do
		if "$@" 2>/dev/null; then return; fi
		for daemon in $daemons; do kill -0 "$daemon"; done
		sleep 0.2
	done
	echo "gave up waiting for: $*" >&2
	return 1
}
is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }
is_done() { jobs=$(squeue --noheader) && [ -z "$jobs" ]; }

# Settings meant for a real cluster must not lead there.
unset $(env | sed -n 's/^\(\(SLURM\|SBATCH\|SQUEUE\|SINFO\|SCANCEL\)_[A-Z_]*\)=.*/\1/p') SLURM_CONF
export SLURM_CONF="$work/slurm.conf"
port=$((20000 + $$ % 5000 * 2))
mkdir state spool
cat >slurm.conf <<END
ClusterName=vidsim
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=n1 NodeAddr=127.0.0.1 NodeHostname=$(hostname -s) CPUs=2
PartitionName=main Nodes=n1 Default=YES
END

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --socket="$work/munge.socket" --key-file="$work/munge.key" \
	--pid-file="$work/munged.pid" --seed-file="$work/munged.seed" >munged.log 2>&1 &
daemons=$!
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons="$! $daemons"
slurmd -D -N n1 >slurmd.log 2>&1 &
daemons="$! $daemons"
await is_idle

# Neither the shell nor Slurm may act on these names.
out="it's \$(touch $(basename "$work").ran) 5%a"
set -- --set 'name=a; b `touch ran`' --set duration=200ms --keep frames
cp "$scenario" mine.toml
"$vidsim" run mine.toml "$@" --out plain >/dev/null
"$vidsim" submit mine.toml "$@" --out "$out" --shards 3 -- --hold --time=5 --comment='passed through'
[ "$(squeue --noheader --array --format='%k %l' | grep -c '^passed through 5:00$')" = 4 ]

# The jobs run the scenario as it was submitted.
echo 'no longer TOML' >mine.toml
scontrol release "$(squeue --noheader --format=%F | sort -u | paste -sd,)"
await is_done

cmp plain/summary.json "$out/summary.json"
cmp plain/.vidsim/files "$out/.vidsim/files"
[ "$(grep -l 'is stored in' "$out"/slurm/*-shard-[123].log | wc -l)" = 3 ]
[ -z "$(find . -name '*ran')" ]
echo "ok: the cluster's results are those of a plain run"
