# The conda package, for rattler-build. See docs/installing.md.

package:
  name: kgs
  version: 0.3.0

source:
  path: ../..

build:
  string: ${{ mpi }}_h${{ hash }}_0
  script:
    - cmake -S . -B build $CMAKE_ARGS -DKGS_TESTS=OFF -DKGS_INSTALL_PYTHON=OFF
    - cmake --build build --target product --parallel $CPU_COUNT
    - cmake --install build
    - $PYTHON -m pip install --no-deps --no-build-isolation ./tools
  python:
    entry_points:
      - kgs-compare = kgs.cli:entry_point
      - kgs-plot = kgs.cli:entry_point
      - kgs-study = kgs.cli:entry_point

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
    - cmake
    - make
    - pkg-config
  host:
    - ${{ mpi }}
    - fftw * mpi_${{ mpi }}_*
    - hdf5 * mpi_${{ mpi }}_*
    - libgomp
    - libiconv
    - liblzf
    - muparser
    - petsc >=3.17
    - pip
    - python >=3.10
    - setuptools
    # Not for the build: they keep the solver to a Python and an HDF5 for which they exist.
    - h5py
    - matplotlib-base
    - mpi4py
  run: # the host's libraries add themselves
    - h5py
    - matplotlib-base
    - mpi4py
    - numpy
    - pillow
    - python
    - xarray

tests:
  - script:
      - mpirun -n 2 kgs -options_file $PREFIX/share/kgs/jobs/ring_2d.opts -t_end 0.5 -output ring
      - kgs-plot ring --kind fields
      - test -s ring/plots/fields.png
      - mpirun -n 2 python solve.py
    files:
      recipe: [solve.py]
  - package_contents:
      bin: [kgs, kgs-compare, kgs-plot, kgs-study]
      lib: [kgs]
      include: [kgs/kgs.h]
      site_packages: [kgs]

about:
  summary: Uniformly accurate MPI solver for the Klein-Gordon-Schrodinger system
  license: BSD-3-Clause
  license_file: LICENSE
