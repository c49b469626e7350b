#!/bin/bash
# Runs one case for each of several values of c, as a job array. Task i takes value i, counted from
# 0, writes to FOLDER/c_VALUE, and is a chain of its own. See docs/cluster.md.
#
#     sbatch --array=0-2 jobs/sweep.sbatch CASE.opts FOLDER 1,10,100 [more kgs options]
#
# KGS_JOBS is the folder that holds kgs.sbatch; else jobs under the submit folder, else the one
# that belongs to the program. The variables of kgs.sbatch apply too.
#
#SBATCH --job-name=kgs-sweep
#SBATCH --output=kgs-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@60

refuse() { echo "sweep.sbatch: $1." >&2; exit 2; }

[[ $1 && $2 && $3 && $2 != -* && $3 != -* ]] ||
  refuse "the usage is sbatch --array=0-N sweep.sbatch CASE.opts FOLDER C0,...,CN [kgs options]"
IFS=, read -ra values <<<"$3"
[[ $SLURM_ARRAY_TASK_ID && ${values[SLURM_ARRAY_TASK_ID]} ]] ||
  refuse "this task has no value in $3; submit with --array=0-$((${#values[@]} - 1))"
c=${values[SLURM_ARRAY_TASK_ID]}

# sbatch runs a copy of this file, so kgs.sbatch does not lie beside it.
bin=$(dirname -- "$(realpath -q -- "$(type -P -- "${KGS_PROGRAM:-kgs}")")")
places=("$SLURM_SUBMIT_DIR/jobs" "$bin/../share/kgs/jobs" "$bin/../jobs")
[[ ! $KGS_JOBS ]] || places=("$KGS_JOBS")
for place in "${places[@]}"; do
  [[ -f $place/kgs.sbatch ]] &&
    exec bash -- "$place/kgs.sbatch" "$1" "${@:4}" -c "$c" -output "$2/c_${c//\//_over_}"
done
refuse "kgs.sbatch was not found; set KGS_JOBS to its folder"
