"""Inside nodes.sh: starts SLURM on two nodes, and sees a job of jobs/kgs.sbatch with these
arguments through its requeues. Prints the job's log."""

import os
import sys

import slurm
from harness import ROOT

with slurm.running_cluster(["node1", "node2"]) as cluster:
    job = cluster.submit(os.getcwd(), "--nodes=2", "--ntasks-per-node=2", "--ntasks=4", "--time=60",
                         ROOT / "jobs" / "kgs.sbatch", *sys.argv[1:],
                         KGS_LAUNCHER=os.environ["KGS_LAUNCHER"],
                         OMPI_MCA_odls_base_sigkill_timeout="1")
    try:
        while (state := job.settle()) == "PENDING":
            cluster.release(job)
    finally:
        print(job.log)
sys.exit(state != "COMPLETED")
