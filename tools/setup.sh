# shellcheck shell=bash disable=SC2034
# Shared by tools/demo, tools/check and tools/bench: packages, and building.

root=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

run_packages=(
  build-essential cmake pkgconf openmpi-bin libopenmpi-dev libfftw3-mpi-dev libpetsc-real-dev
  libhdf5-openmpi-dev libmuparser-dev liblzf-dev
  python3 python3-h5py python3-numpy python3-matplotlib python3-pil python3-xarray
)
check_packages=(
  libcmocka-dev python3-pytest python3-netcdf4 python3-h5netcdf python3-paraview
  ffmpeg python3-mpi4py python3-pip python3-setuptools python3-venv python3-wheel
  clang clang-format clang-tidy libomp-dev flake8 mypy shellcheck
  slurmctld slurmd slurm-client munge dpkg-dev file mount time iproute2 locales
)
bench_packages=(xmds2 time iproute2)

# Debian's Python modules belong to its own interpreter, whatever comes first on PATH.
python=${KGS_PYTHON:-$([[ -f /etc/debian_version ]] && echo /usr/bin/python3 || echo python3)}

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

# Installs those of the packages that are missing. Elsewhere it lists them and carries on.
install_packages() {
  if ! is_debian_12; then
    echo "This is not Debian 12, so nothing is installed. These Debian packages, or your"
    echo "system's equivalents, are needed:"
    echo "$*" | fold -s -w 90 | sed 's/^/  /'
    return
  fi
  local package missing=() as_root=()
  for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends --no-remove "${missing[@]}" >/dev/null
}

# build FOLDER TARGET [CMAKE OPTIONS]
build() {
  echo "Building $2 in $1"
  cmake -S "$root" -B "$1" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF \
    -DCMAKE_TARGET_MESSAGES=OFF "${@:3}" >/dev/null
  cmake --build "$1" --target "$2" --parallel "$(nproc)"
}
