#!/usr/bin/env bash
# Usage: sbatch params/studies/slurm.sh FILE.prm [OPTION]...
# Submit it from Argil's folder, or set ARGIL to the program. If the time limit ends the job,
# submit the same line again: it goes on where it stopped.
#SBATCH --job-name=argil
#SBATCH --ntasks=64
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

file=${1:?Name a parameter file}
# Slurm signals this shell. "exec" puts the launcher in its place, which tells the ranks to save.
# Where Slurm was built without PMIx, use mpirun in place of "srun --mpi=pmix".
exec srun --mpi=pmix "${ARGIL:-build/argil}" run "$file" --resume "${@:2}"
