#!/usr/bin/env bash
# The same as a Slurm job array, submitted from this folder. The nodes need no GPU.
#
#     TELEGL_SERVER=pool.example.org:7460 sbatch --array 1-240%32 slurm.sbatch ./render-frame frames
#SBATCH --job-name=telegl-frames
#SBATCH --cpus-per-task=1
#SBATCH --requeue
set -euo pipefail

./job "$1" "$2" "$SLURM_ARRAY_TASK_ID" && exit
((${SLURM_RESTART_COUNT:-0} < 2)) && scontrol requeue "$SLURM_JOB_ID"
exit 1
