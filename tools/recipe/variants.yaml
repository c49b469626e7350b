mpi: [mpich, openmpi]
c_compiler: [gcc]
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"] # conda-forge's oldest glibc that has getentropy
