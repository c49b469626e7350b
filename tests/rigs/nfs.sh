#!/bin/bash
# Runs a bash script beside a real Linux NFS server and two clients. Needs root, on Debian 12.
#
#     nfs.sh VERSION SCRIPT          VERSION is 4.1 or 4.2
#
# The script sees one empty export in three places: /mnt/srv on the server, and /mnt/a and /mnt/b on
# two clients with caches of their own, which stand for two nodes. It starts in this script's
# working folder, the only one of this machine that it can write to. The exit code is the script's,
# or 125 if it did not run to its end within $KGS_RIG_SECONDS, 900 by default.
#
# Server and clients live in a user-mode Linux guest, an ordinary process with no network but its
# own loopback, so no mount can hang this machine. The guest's packages are unpacked into
# $KGS_RIG_CACHE, by default build/nfs-rig, and not installed.
set -eu

packages=(
  user-mode-linux nfs-kernel-server nfs-common rpcbind kmod iproute2 keyutils libevent-core-2.1-7
  libkmod2 libnfsidmap1 libtirpc3 libvdeplug2 libwrap0
)

fail() { echo "nfs.sh: $1" >&2 && exit 125; }

unpack() {
  mkdir -p "$tools/lib/modules"
  (cd "$tools" && apt-get download -qq "${packages[@]}") ||
    fail "cannot fetch ${packages[*]}; try apt-get update"
  for package in "$tools"/*.deb; do dpkg -x "$package" "$tools"; done
  ln -sfn "$tools"/usr/lib/uml/modules/* "$tools/lib/modules/"
  ln -sf ../bin/kmod "$tools/sbin/modprobe"
  touch "$tools/ready"
}

# The guest is many processes, in a session of its own. They live in a PID namespace, so that the
# kernel ends them all when the time is up or this script dies.
boot() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  trap 'exit 143' INT TERM
  declare -p tools version script work >"$scratch/settings"
  cp "$0" "$scratch/init"
  LD_LIBRARY_PATH=$tools/usr/lib/x86_64-linux-gnu TMPDIR=/dev/shm \
    setpriv --pdeathsig KILL unshare --pid --kill-child --mount-proc \
    timeout -s KILL "${KGS_RIG_SECONDS:-900}" "$tools/usr/bin/linux.uml" mem=1G rootfstype=hostfs \
    rootflags=/ ro quiet uml_dir="$scratch" con=null con0=null,fd:1 init="$scratch/init" \
    SCRATCH="$scratch" </dev/null > >(cat >"$scratch/console") 2>&1 &
  wait $! || true
  cat "$scratch/output" 2>/dev/null || true
  [[ -s $scratch/code ]] || fail "the guest did not finish: $(tail -5 "$scratch/console")"
  exit "$(<"$scratch/code")"
}

mount_folders() {
  mount -t proc proc /proc
  mount -t sysfs sys /sys
  mkdir -p /dev/shm
  for folder in /run /mnt /var/lib /dev/shm; do mount -t tmpfs scratch $folder; done
  for folder in "$SCRATCH" "$work"; do mount -t hostfs -o "$folder" host "$folder"; done
  mkdir -p /var/lib/nfs/{v4recovery,sm,sm.bak,rpc_pipefs} /mnt/{srv,a,b} /run/home
  mount -t tmpfs export /mnt/srv
}

# Without leases the server hands out no delegations, which would keep a client's cache true.
serve() {
  hostname localhost
  ip link set lo up
  for module in crc32_generic md5 sha256_generic nfsd nfsv4; do modprobe -d "$tools" $module; done
  touch /var/lib/nfs/{etab,rmtab}
  mount -t nfsd nfsd /proc/fs/nfsd
  exportfs -i -o rw,fsid=0,no_root_squash,insecure,no_subtree_check 127.0.0.1:/mnt/srv
  rpc.mountd -N 3
  rpc.nfsd -N 3 -G 10 -L 10 4
  echo Y >/proc/fs/nfsd/v4_end_grace
  echo 0 >/proc/sys/fs/leases-enable
}

# A client trusts its cache for ten minutes in place of one, so that no test passes by being slow.
mount_client() {
  mount.nfs 127.0.0.1:/ "$1" -n -o "vers=$version,nosharecache,actimeo=600,soft,retry=0"
}

be_guest() {
  set +e
  # shellcheck source=/dev/null
  source "$SCRATCH/settings"
  export PATH=$tools/sbin:$tools/usr/sbin:$tools/bin:/usr/bin:/bin:/usr/sbin:/sbin \
    LD_LIBRARY_PATH=$tools/usr/lib/x86_64-linux-gnu:$tools/lib/x86_64-linux-gnu \
    HOME=/run/home TMPDIR=/run/home OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none \
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_plm_rsh_agent=false
  mount_folders
  serve
  if mount_client /mnt/a && mount_client /mnt/b && cd "$work"; then
    bash "$script" >"$SCRATCH/output" 2>&1
    echo $? >"$SCRATCH/code"
    sync -f "$SCRATCH" "$work"
  fi
  echo o >/proc/sysrq-trigger
  sleep 5
}

if [[ $$ == 1 && ${SCRATCH-} ]]; then
  be_guest
else
  [[ $# == 2 && $1 == 4.[12] ]] || fail "the usage is nfs.sh 4.1|4.2 SCRIPT"
  version=$1 script=$(realpath "$2") work=$(pwd -P)
  tools=$(realpath -m "${KGS_RIG_CACHE:-$(dirname "$0")/../../build/nfs-rig}")
  [[ -e $tools/ready ]] || unpack
  boot
fi
