"""A SLURM cluster in a scratch folder: one node on the loopback address, or those of a rig."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from harness import PROGRAM, wait_for

PATH = os.environ["PATH"] + ":/usr/sbin"
MISSING = [name for name in ("munged", "mungekey", "slurmctld", "slurmd", "sbatch")
           if not shutil.which(name, path=PATH)]

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool-%n
TmpFS={scratch}
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd-%n.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName={nodes} NodeAddr={addresses} CPUs=16
PartitionName=DEFAULT Nodes={nodes} State=UP
PartitionName=plain Default=YES PreemptMode=OFF OverTimeLimit=UNLIMITED
PartitionName=requeue PreemptMode=REQUEUE
PartitionName=cancel PreemptMode=CANCEL
PartitionName=grace PreemptMode=CANCEL GraceTime=600
PartitionName=urgent PreemptMode=OFF PriorityTier=2
"""


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


def poll(condition):
    """wait_for, at a pace that suits a condition which asks the controller."""
    wait_for(lambda: condition() or time.sleep(0.1), seconds=120)


class Cluster:
    def __init__(self, home):
        self.home = home
        # Nothing of a cluster that this machine may belong to.
        self.environment = {name: value for name, value in os.environ.items() if not re.match(
            "SLURM|SBATCH_|SRUN_|SQUEUE_|SCANCEL_|SINFO_|KGS_", name)}
        self.environment.update(
            PATH=PATH, SLURM_CONF=str(home / "slurm.conf"), XDG_CACHE_HOME=str(home / "cache"),
            KGS_PROGRAM=str(PROGRAM))

    def run(self, *command, check=True, cwd=None, **variables):
        done = subprocess.run(command, env={**self.environment, **variables}, cwd=cwd, text=True,
                              capture_output=True, stdin=subprocess.DEVNULL, timeout=120)
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip()

    @contextlib.contextmanager
    def daemon(self, *command):
        with open(self.home / f"{Path(command[0]).name}.log", "a") as log:
            process = subprocess.Popen(command, env=self.environment, cwd=self.home, stdout=log,
                                       stderr=log, stdin=subprocess.DEVNULL)
        try:
            yield process
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(20)
            process.kill()
            process.wait()

    def submit(self, folder, *arguments, **variables):
        number = self.run("sbatch", "--parsable", *arguments, cwd=folder, **variables)
        return Job(self, number, Path(folder))

    def release(self, *jobs):
        """Cuts short the two minutes for which SLURM holds requeued jobs, and sees them start."""
        time.sleep(1.01 - time.time() % 1)  # slurmd refuses a job in the second of its last end
        launches = {job: job.log.count(" Launch ") for job in jobs}
        for job in jobs:
            job.update("StartTime=now")
        poll(lambda: all(job.log.count(" Launch ") > launches[job] for job in jobs))

    def cancel_all(self):
        self.run("scancel", "--user=root")
        poll(lambda: not self.run("squeue", "--noheader"))

    def preempt(self):
        """Submits an urgent job that needs one CPU more than is idle."""
        idle = int(self.run("sinfo", "-h", "-p", "urgent", "-o", "%C").split("/")[1])
        return self.submit(self.home, "-p", "urgent", f"--ntasks={idle + 1}", "--wrap=true")


class Job:
    def __init__(self, cluster, name, folder):
        self.cluster, self.name, self.folder = cluster, name, folder

    def task(self, index):
        return Job(self.cluster, f"{self.name}_{index}", self.folder)

    @property
    def record(self):
        return self.cluster.run("scontrol", "show", "job", self.name)

    def __getitem__(self, field):
        return re.search(rf"\s{field}=(\S*)", self.record)[1]

    def update(self, setting):
        self.cluster.run("scontrol", "update", f"JobId={self.name}", setting)

    @property
    def log(self):
        path = self.folder / f"kgs-{self.name}.log"
        return path.read_text(errors="replace") if path.exists() else ""

    def settle(self):
        """Waits until a launch is over, and returns the state: PENDING after a requeue."""
        poll(lambda: re.search("JobState=(PENDING Reason=BeginTime|COMPLETED|FAILED|CANCELLED"
                               "|PREEMPTED|TIMEOUT|NODE_FAIL)", self.record))
        return self["JobState"]

    def ranks(self):
        """The ids of this job's kgs processes."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if (process / "cwd").samefile(self.folder) and (process / "exe").samefile(PROGRAM):
                    found.append(int(process.name))
        return found


def has_pending(pid, number):
    """Whether a signal waits for a stopped process."""
    mask = re.search(r"ShdPnd:\s*(\w+)", Path(f"/proc/{pid}/status").read_text())[1]
    return bool(int(mask, 16) >> (number - 1) & 1)


@contextlib.contextmanager
def paused(pids):
    try:
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
        yield
    finally:
        for pid in pids:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGCONT)


@contextlib.contextmanager
def running_cluster(rig_nodes=()):
    """`rig_nodes` are names from rigs/nodes.sh, on the first of which this is called."""
    nodes = ({name: socket.gethostbyname(name) for name in rig_nodes}
             or {socket.gethostname().split(".")[0]: "127.0.0.1"})
    host = next(iter(nodes))
    with contextlib.ExitStack() as stack:
        # munged wants a socket that all may reach, which rules out pytest's own folders.
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(
            prefix="kgs-slurm-", dir="/run" if rig_nodes else None)))
        home.chmod(0o755)
        (home / "slurm.conf").write_text(CONFIGURATION.format(
            home=home, host=host, address=nodes[host], nodes=",".join(nodes),
            addresses=",".join(nodes.values()), ports=free_ports(2),
            scratch="/tmp" if rig_nodes else home))
        cluster = Cluster(home)
        daemons = []

        def start(*command):
            daemons.append(stack.enter_context(cluster.daemon(*command)))

        def alive():
            assert all(daemon.poll() is None for daemon in daemons), "".join(
                log.read_text() for log in home.glob("*.log"))
            return True

        cluster.run("mungekey", "--create", f"--keyfile={home}/munge.key")
        start("munged", "--foreground", f"--socket={home}/munge.socket",
              *(f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")))
        poll(lambda: alive() and (home / "munge.socket").exists())
        start("slurmctld", "-D")
        start("slurmd", "-D")
        for name in rig_nodes[1:]:
            start("/run/nodes/rsh", name, "exec slurmd -D")
        poll(lambda: alive() and cluster.run("sinfo", "-ho", "%T", check=False) == "idle")
        stack.callback(cluster.cancel_all)
        yield cluster
