#!/usr/bin/env bash
#SBATCH --cpus-per-task=16 --mem=8G --time=4:00:00
# One shard of a search: sbatch --array=1-N job_array.sh N FOLDER ARGUMENT...
# N is given twice so that --array=3,7 can run two failed shards again.
set -euo pipefail

mkdir -p "$2"
dulse search --shard "$SLURM_ARRAY_TASK_ID/$1" -t "${SLURM_CPUS_PER_TASK:-1}" \
    -o "$2/$SLURM_ARRAY_TASK_ID.tsv" "${@:3}"
