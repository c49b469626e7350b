#!/bin/bash
# Runs one case to its t_end, requeuing itself as often as that takes. See docs/cluster.md.
#
#     sbatch --ntasks=64 --time=12:00:00 jobs/kgs.sbatch CASE.opts [more kgs options]
#
# KGS_PROGRAM   the program; else build/kgs under the submit folder, else kgs on the PATH
# KGS_LAUNCHER  srun (the default), mpirun, or a whole command such as "srun --mpi=pmi2"
#
#SBATCH --job-name=kgs
#SBATCH --output=kgs-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@60

signal=
trap 'signal=USR1' USR1
trap 'signal=TERM' TERM

say() { printf 'kgs.sbatch: %(%F %T)T %s\n' -1 "$1"; }
give_up() { say "Not requeuing: $2."; exit "$1"; }

# A busy controller must not end the chain.
control() {
  for pause in 1 2 4; do
    scontrol "$@" && return
    sleep $pause
  done
  scontrol "$@"
}

# A field of $record, which is what "scontrol show job" printed.
field() { [[ $record =~ [[:space:]]$1=([^[:space:]]*) ]] && echo "${BASH_REMATCH[1]}"; }

# The seconds in [DAYS-]HH:MM:SS. Fails on UNLIMITED.
seconds() {
  [[ $1 =~ ^(([0-9]+)-)?([0-9]+):([0-9]+):([0-9]+)$ ]] || return
  local part=("${BASH_REMATCH[@]}")
  echo $((((10#0${part[2]} * 24 + 10#${part[3]}) * 60 + 10#${part[4]}) * 60 + 10#${part[5]}))
}

# Listing a folder makes an NFS client forget what it remembers of the names in it.
folder_id() { ls -- "$folder/.." "$folder" >/dev/null 2>&1; stat -Lc %i -- "$folder" 2>/dev/null; }
checkpoint_date() { stat -c %y -- "$folder/checkpoint.h5" 2>/dev/null; }
step_in() { head -c 512 -- "$folder/$1" 2>/dev/null | grep -aoPm1 '^step \K\d+' || echo 0; }

choose_launcher() {
  case ${KGS_LAUNCHER:-srun} in
    srun)
      # --wait ends ranks that hang because another has died.
      launcher=(srun --ntasks="$ranks" --cpus-per-task="$threads" --wait=30)
      [[ ! $SLURM_MPI_TYPE && $(control show config) =~ MpiDefault\ *=\ (none|\(null\)) &&
        $(srun --mpi=list 2>&1) == *pmix* ]] && launcher+=(--mpi=pmix)
      ;;
    mpirun)
      # After a TERM, Open MPI waits twice this long before it kills the ranks.
      export OMPI_MCA_odls_base_sigkill_timeout=${OMPI_MCA_odls_base_sigkill_timeout:-10}
      launcher=(mpirun -np "$ranks")
      # Open MPI would bind each rank to one core. MPICH binds none, and does not know the flag.
      ((threads > 1)) && [[ $(mpirun --version 2>&1) == *"Open MPI"* ]] &&
        launcher+=(--map-by "slot:PE=$threads")
      ;;
    *) read -ra launcher <<<"$KGS_LAUNCHER" ;;
  esac
}

# Runs a launcher and passes on either signal as USR1, because TERM makes it kill the ranks. The
# signal is repeated, since it is lost if the ranks are not up yet. This polls, because bash can
# lose the exit code when a signal interrupts "wait".
supervise() {
  [[ ! $signal ]] || return 75
  (trap '' USR1 && exec "$@") &
  local pid=$! next=0
  while kill -0 $pid; do
    held=${held:-$(folder_id)}
    [[ $signal ]] && ((SECONDS >= next)) && kill -USR1 $pid && next=$((SECONDS + 2))
    if ((SECONDS < 60)); then sleep 0.1; else sleep 1; fi
  done 2>/dev/null
  wait $pid
}

# Check the input.

[[ $SLURM_JOB_ID && $1 && $1 != -* ]] ||
  give_up 2 "the usage is sbatch [sbatch options] kgs.sbatch CASE.opts [more kgs options]"

# The plain number of one task of an array names the whole array.
job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
restarts=${SLURM_RESTART_COUNT:-0}
# SLURM 23.02.0 to 23.02.4 do not set SLURM_NTASKS for --ntasks-per-node.
ranks=${SLURM_NTASKS:-$((${SLURM_JOB_NUM_NODES:-1} * ${SLURM_NTASKS_PER_NODE:-1}))}
threads=${SLURM_CPUS_PER_TASK:-1}
say "Launch $((restarts + 1)) of job $job, on $SLURM_JOB_NODELIST."

program=${KGS_PROGRAM:-$SLURM_SUBMIT_DIR/build/kgs}
[[ $KGS_PROGRAM || -x $program ]] || program=kgs
program=$(type -P -- "$program") ||
  give_up 2 "${KGS_PROGRAM:-kgs} was not found; set KGS_PROGRAM to the program's path"

# -resume reads the whole checkpoint, so it is only for options that do not stand without one, as
# when the -init_file is gone.
options=(-threads "$threads" -options_file "$@")
plan=$("$program" "${options[@]}" -dry_run -resume false 2>&1) ||
  plan=$("$program" "${options[@]}" -dry_run -resume 2>&1) ||
  give_up $? "the options did not pass a dry run. ${plan%.}"
folder=$(sed -n 's/^  output   //p' <<<"$plan")

# Launch.

choose_launcher
record=$(control show job "$job")
if limit=$(seconds "$(field TimeLimit)") && used=$(seconds "$(field RunTime)"); then
  left=$((limit > used ? limit - used : 1))
  options=(-wall_limit "$((left > 1500 ? left - 150 : left - left / 10))s" "${options[@]}")
fi
held=$(folder_id)
written=$(checkpoint_date)
began=$(step_in checkpoint.h5)
say "${launcher[*]} $program ${options[*]} -resume"
supervise "${launcher[@]}" "$program" "${options[@]}" -resume
code=$?
trap '' USR1 TERM

# Decide whether to go on.

found=$(folder_id)

# If the first checkpoint was damaged, kgs began from the previous one.
step=$(step_in checkpoint.h5)
progress=
[[ $(checkpoint_date) != "$written" ]] && ((step > began || step > $(step_in checkpoint.prev.h5))) &&
  progress=yes
retried=$folder/.kgs.retried
[[ ! $progress ]] || rm -f -- "$retried"

# srun can also exit with 0 when a node fails, so the job's state comes first.
record=$(SLURM_TIME_FORMAT=standard control show job "$job") ||
  give_up $code "SLURM does not answer, and kgs ended with exit code $code"
(($(field Restarts) <= restarts)) || { say "SLURM has requeued the job."; exit $code; }
running=
[[ ! $(field JobState) =~ RUNNING|SIGNALING ]] || running=yes
[[ $code != 0 || ! $running ]] || { say "Finished."; exit 0; }
[[ ! $held || $found == "$held" ]] ||
  give_up $code "$folder was moved or removed; submit again with the run's present -output"
[[ ! -e $folder/STOP ]] || give_up $code "$folder/STOP exists; remove it and submit again to go on"
preempted=
[[ $(field PreemptTime) != [0-9]* || $(field PreemptTime) < $(field StartTime) ]] || preempted=yes
[[ $running || $preempted || $(field Reason) == TimeLimit ]] ||
  give_up $code "the job was cancelled; submit again to go on"

# A launcher's exit code means little after a TERM, or after a USR1 that came as it started.
((code != 138 && code != 143)) || signal=${signal:-TERM}
if [[ $preempted ]]; then
  why="the job was preempted"
elif [[ $progress && ($code == 75 || $signal == TERM || ($signal && $code -gt 128)) ]]; then
  why="the checkpoint is at step $step"
elif [[ ! $progress && $signal && $(cat -- "$retried" 2>/dev/null) != "$job" ]] &&
  mkdir -p -- "$folder" && echo "$job" >"$retried"; then
  why="a signal came before any progress, so it gets one more try"
elif ((code == 75)) || [[ ! $progress && $signal ]]; then
  give_up $code "this launch made no progress; ask for more --time"
else
  give_up $code "kgs failed with exit code $code"
fi
say "Requeuing: $why."
control requeue "$job" || give_up $code "SLURM refused; submit again to go on"
