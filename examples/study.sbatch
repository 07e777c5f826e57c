#!/bin/sh
# One study as a Slurm job array. Submit it again to finish the shards that were cut off.
#
#   sbatch --array=1-8 examples/study.sbatch examples/experiment.toml shards
#   peakpack ratios --merge shards --out study
#
#SBATCH --job-name=peakpack
#SBATCH --time=01:00:00
#SBATCH --output=peakpack-%A-%a.log
set -eu
experiment=$1
folder=$2
shift 2
exec "${PEAKPACK:-peakpack}" ratios "$experiment" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --out "$folder/$SLURM_ARRAY_TASK_ID" "$@"
