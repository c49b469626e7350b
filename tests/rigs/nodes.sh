#!/bin/bash
# A pretend cluster on one machine. Needs root, iproute2 and util-linux.
#
#     nodes.sh N RANKS [--rate RATE] -- COMMAND...    mpirun starts RANKS of COMMAND on each node
#     nodes.sh N 0 [--rate RATE] -- COMMAND...        COMMAND runs once, on node1
#
# The nodes node1 to nodeN have a name, a network address, IPC, /tmp and /dev/shm of their own, and
# share the working folder and everything else. "/run/nodes/rsh node2 COMMAND" reaches another node,
# and mpirun is set up to use it. RATE, such as 500mbit, limits what each node sends.
#
# The exit code is that of mpirun or COMMAND, which has no stdin and is passed USR1 and TERM. It is
# 125 if the nodes cannot be made.
#
# The cluster lives in namespaces that have no name and no route out. The kernel ends them, with
# all their processes and mounts, when the command ends or this script dies.
set -eu
PATH=$PATH:/usr/sbin:/sbin

fail() { echo "nodes.sh: $1" >&2 && exit 125; }

enter_namespaces() {
  local unshare=(unshare --pid --kill-child --mount-proc --net)
  [[ $(pwd -P) != /tmp ]] || fail "work in a folder other than /tmp itself"
  "${unshare[@]}" true || fail "cannot make namespaces here"
  KGS_IN_RIG=1 setpriv --pdeathsig KILL "${unshare[@]}" bash -c "$(<"$0")" nodes.sh "$@" &
  local outer=$!
  # shellcheck disable=SC2317
  pass_on() { kill "-$1" "$(tr -d ' ' <"/proc/$outer/task/$outer/children")" || true; }
  trap 'pass_on TERM' INT TERM
  trap 'pass_on USR1' USR1
  while kill -0 $outer 2>/dev/null; do wait $outer || true; done # a signal interrupts "wait"
  wait $outer
}

make_switch() {
  mount -t tmpfs run /run
  mkdir /run/nodes
  cat >/run/nodes/rsh <<'END'
#!/bin/sh
node=$1 && shift
exec nsenter --target "$(cat "/run/nodes/$node")" --net --uts --ipc --mount --wd sh -c "$*"
END
  chmod +x /run/nodes/rsh
  echo 127.0.0.1 localhost >/run/nodes/hosts
  mount --bind /run/nodes/hosts /etc/hosts
  ip link add switch up type bridge
}

# Runs in a node's new namespaces, and stays to hold them. The working folder and the checkout are
# mounted again in case they lie under /tmp.
be_node() {
  echo "$1" >/proc/sys/kernel/hostname
  exec {checkout}<"$KGS_RIG_CHECKOUT"
  mount -t tmpfs shm /dev/shm
  mount -t tmpfs tmp /tmp
  mkdir -p "$KGS_RIG_CHECKOUT"
  mount --no-canonicalize --rbind "/proc/self/fd/$checkout" "$KGS_RIG_CHECKOUT"
  mkdir -p "$PWD"
  mount --no-canonicalize --rbind . "$PWD"
  cd "$PWD"
  echo $$
  exec sleep infinity
}

make_node() {
  local name=node$1 address=10.77.0.$1 pid
  read -r pid < <(unshare --net --uts --ipc --mount bash -ec "$(declare -f be_node); be_node $name")
  echo "$pid" >"/run/nodes/$name"
  echo "$address $name" >>/run/nodes/hosts
  ip link add "port$1" up master switch type veth peer name mpi0 netns "$pid"
  /run/nodes/rsh "$name" "ip link set lo up && ip address add $address/24 dev mpi0 &&
    ip link set mpi0 up ${rate:+&& tc qdisc add dev mpi0 root tbf rate $rate burst 128kb limit 8mb}"
}

arguments=("$@") count=${1-} ranks=${2-} rate=
[[ ${3-} != --rate ]] || { rate=${4-} && shift 2; }
[[ $count =~ ^[1-9][0-9]?$ && $ranks =~ ^[0-9]+$ && $rate =~ ^[0-9a-z.]*$ && ${3-} == -- && ${4-} ]] ||
  fail "the usage is nodes.sh N RANKS [--rate RATE] -- COMMAND..."
shift 3

if [[ $$ != 1 || ! ${KGS_IN_RIG-} ]]; then
  KGS_RIG_CHECKOUT=$(cd -P "$(dirname "$0")/../.." && pwd)
  export KGS_RIG_CHECKOUT
  enter_namespaces "${arguments[@]}"
  exit
fi

trap 'exit 143' TERM # process 1 ignores a signal that it does not catch
trap 'fail "cannot make the nodes"' EXIT
cd -P .
make_switch
for ((n = 1; n <= count; n++)); do make_node $n; done
trap - EXIT

# Ranks are not bound, or the first of every node would sit on core 0.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
  OMPI_MCA_plm_rsh_agent=/run/nodes/rsh OMPI_MCA_rmaps_base_oversubscribe=1 \
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 \
  OMPI_MCA_btl=self,vader,tcp OMPI_MCA_btl_tcp_if_include=mpi0 OMPI_MCA_oob_tcp_if_include=mpi0
unset KGS_IN_RIG KGS_RIG_CHECKOUT TMPDIR OMPI_MCA_orte_tmpdir_base
((ranks == 0)) ||
  set -- mpirun -q --host "$(seq -s, -f "node%g:$ranks" "$count")" -np $((count * ranks)) "$@"
exec nsenter --target "$(</run/nodes/node1)" --net --uts --ipc --mount --wd "$@"
