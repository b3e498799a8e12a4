#!/bin/sh
# Runs a study as a Slurm job array, one shard for each task. The arguments go to `cbqoa-compile experiment`.
#
#   job=$(sbatch --parsable --array=1-8 study.sbatch --size 12,16,20 --output sweep)
#   sbatch --dependency=afterany:"$job" --wrap "cbqoa-compile experiment --merge --output sweep"
#
# A task that is requeued or submitted again goes on where it stopped. To repeat only some of the shards, name
# their total: sbatch --array=3,7 --export=ALL,SHARDS=8 study.sbatch ...
#
#SBATCH --job-name=cbqoa-study
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --output=cbqoa-study-%A-%a.log

set -eu
if [ -n "${SHARDS:-}" ]; then
    set -- --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" "$@"
fi
exec cbqoa-compile experiment --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
