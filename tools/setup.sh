# shellcheck shell=bash disable=SC2034
# Shared by tools/demo, tools/check and tools/bench: finding or installing the libraries, and
# building. See docs/installing.md.

root=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_folder=${KGS_BUILD:-$root/build}

# What each of the three tools needs from Debian. The list for conda is environment.txt.
run_packages=(
  build-essential cmake pkgconf openmpi-bin libopenmpi-dev libfftw3-mpi-dev libpetsc-real-dev
  libhdf5-openmpi-dev libmuparser-dev liblzf-dev
  python3 python3-h5py python3-numpy python3-matplotlib python3-pil python3-xarray
)
check_packages=(
  libcmocka-dev python3-pytest python3-netcdf4 python3-h5netcdf python3-paraview
  ffmpeg python3-mpi4py python3-pip python3-setuptools python3-venv python3-wheel
  clang clang-format clang-tidy libomp-dev flake8 mypy shellcheck texlive-latex-base
  slurmctld slurmd slurm-client munge dpkg-dev file mount time iproute2 locales
)
bench_packages=(xmds2 time iproute2)

# Debian's Python modules belong to its own interpreter, whatever comes first on PATH.
python=${KGS_PYTHON:-$([[ -f /etc/debian_version ]] && echo /usr/bin/python3 || echo python3)}

# Open MPI 4 and 5 start no ranks as root, and no more ranks than cores, unless they are told to.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export PRTE_MCA_rmaps_default_mapping_policy=${PRTE_MCA_rmaps_default_mapping_policy:-:oversubscribe}

has() { command -v "$1" >/dev/null; }

# Debian's packages

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

missing_packages() {
  local package
  for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      echo "$package"
  done
}

install_packages() {
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends --no-remove "${missing[@]}" >/dev/null
}

# Whether the packages are all installed, and no other MPI stands in front of theirs.
packages_are_in_use() {
  [[ ! $(missing_packages "$@") && $(command -v mpirun) -ef /usr/bin/mpirun ]]
}

# What the shell has already: an active environment, loaded modules, or the system's own libraries

# Sets $python, or else $lacking to what stands in the way.
shell_suffices() {
  local program modules="h5py, matplotlib, numpy, PIL, xarray"
  [[ $1 != check ]] || modules+=", h5netcdf, mpi4py, netCDF4, pytest, setuptools"
  for program in cmake pkg-config mpirun; do
    has $program || { lacking="$program is not on the PATH"; return 1; }
  done
  [[ $1 != check ]] || pkg-config cmocka || { lacking="cmocka was not found"; return 1; }
  for python in "${KGS_PYTHON:-python3}" "${KGS_PYTHON:-/usr/bin/python3}" ""; do
    [[ $python ]] || { lacking="python3 is not 3.10 or later with $modules"; return 1; }
    "$python" -c "import sys, $modules; assert sys.version_info >= (3, 10)" 2>/dev/null && break
  done
  local trial code=0
  trial=$(mktemp -d)
  lacking=$(cmake -S "$root" -B "$trial" -DKGS_TESTS=OFF 2>&1 >/dev/null) || code=$?
  rm -rf "$trial"
  return $code
}

# An environment from conda-forge, inside the checkout

conda_program() {
  local program
  for program in micromamba mamba conda; do type -P $program && return; done
}

# Makes the environment for an MPI, unless it was made from the present list, and enters it.
use_conda() {
  local list=$root/tools/environment.txt prefix=$root/.conda/$1 program script verb=create
  if ! cmp -s "$list" "$prefix/environment.txt"; then
    program=$(conda_program) || { say_how_to_get_conda; return 1; }
    [[ ! -f $prefix/environment.txt ]] || verb=install
    echo "Installing $1 and the other libraries in $prefix. That takes about 3 GB."
    CONDA_PKGS_DIRS=${CONDA_PKGS_DIRS:-$root/.conda/packages} "$program" $verb --yes --quiet \
      --prefix "$prefix" --override-channels --channel conda-forge --file "$list" "$1" >/dev/null
    cp "$list" "$prefix/environment.txt"
  fi

  # The three programs activate through shell functions, each its own. This is what they all do.
  export CONDA_PREFIX=$prefix PATH=$prefix/bin:$PATH
  set +u
  for script in "$prefix"/etc/conda/activate.d/*.sh; do
    # shellcheck source=/dev/null
    [[ ! -f $script ]] || source "$script"
  done
  set -u

  # Keep out what modules, another environment or the user's own pip have set up.
  unset PYTHONPATH PYTHONHOME LD_LIBRARY_PATH LIBRARY_PATH CPATH C_INCLUDE_PATH PKG_CONFIG_PATH \
    CFLAGS CPPFLAGS LDFLAGS PETSC_ARCH {FFTW,FFTW3,HDF5,PETSC,MUPARSER,MPI}_{ROOT,DIR,HOME} \
    EBROOT{FFTW,FFTW3,HDF5,PETSC,MUPARSER} I_MPI_ROOT
  python=$prefix/bin/python3
  export CC=$prefix/bin/cc CMAKE_PREFIX_PATH=$prefix PYTHONNOUSERSITE=1 KGS_PYTHON=$python
}

say_how_to_get_conda() {
  cat >&2 <<END
Without root, kgs gets its libraries with micromamba, mamba or conda, and none is on the PATH.
micromamba is a single file that needs no root. Install it as
https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html describes, or try
"module load miniforge" on a cluster. Then run this again. docs/installing.md has the other ways.
END
}

# prepare demo|check|bench: gets what that tool needs. Sets $python, and $stack to debian, shell or
# conda. KGS_CONDA=mpich or openmpi asks for conda whatever the machine has.
prepare() {
  local packages=("${run_packages[@]}") lacking
  [[ $1 != check ]] || packages+=("${check_packages[@]}")
  [[ $1 != bench ]] || packages+=("${bench_packages[@]}")

  if [[ ${KGS_CONDA:-} ]]; then
    [[ $KGS_CONDA =~ ^(mpich|openmpi)$ ]] ||
      { echo "The MPI for conda is mpich or openmpi, not $KGS_CONDA." >&2; return 2; }
    stack=conda
  elif is_debian_12 && { ((EUID == 0)) || packages_are_in_use "${packages[@]}"; }; then
    stack=debian
  elif shell_suffices "$1"; then
    stack=shell
  else
    echo "What this shell has does not suffice: $lacking"
    stack=conda
    if ! conda_program >/dev/null && [[ ! -d $root/.conda ]] && is_debian_12 && has sudo; then
      stack=debian python=${KGS_PYTHON:-/usr/bin/python3}
    fi
  fi

  case $stack in
    debian) install_packages "${packages[@]}" ;;
    conda) use_conda "${KGS_CONDA:-mpich}" ;;
  esac
}

# build FOLDER TARGET [CMAKE OPTIONS]
build() {
  echo "Building $2 in $1"
  # CMake would keep the libraries that it found for another MPI.
  local mpi before
  mpi=$(realpath "$(command -v mpirun)")
  before=$(cat "$1/mpi.txt" 2>/dev/null) || [[ ${stack:-} == conda ]] || before=$mpi
  [[ $before == "$mpi" ]] || rm -rf "$1/CMakeCache.txt" "$1/CMakeFiles"
  mkdir -p "$1"
  echo "$mpi" >"$1/mpi.txt"
  cmake -S "$root" -B "$1" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF \
    -DCMAKE_TARGET_MESSAGES=OFF "${@:3}" >/dev/null
  cmake --build "$1" --target "$2" --parallel "$(nproc)"
}
