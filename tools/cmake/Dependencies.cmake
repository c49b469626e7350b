# Finds the libraries, also where a cluster's modules put them, and gathers them in the target
# kgs_dependencies.

foreach(name FFTW FFTW3 HDF5 PETSC MUPARSER)
  foreach(variable ${name}_ROOT ${name}_DIR ${name}_HOME EBROOT${name})
    foreach(prefix "${${variable}}" "$ENV{${variable}}")
      if(IS_DIRECTORY "${prefix}")
        if(name STREQUAL PETSC AND DEFINED ENV{PETSC_ARCH})
          list(APPEND CMAKE_PREFIX_PATH "${prefix}/$ENV{PETSC_ARCH}")
        endif()
        list(APPEND CMAKE_PREFIX_PATH "${prefix}")
      endif()
    endforeach()
  endforeach()
endforeach()

include(CheckCSourceCompiles)
include(CheckSymbolExists)
check_symbol_exists(getentropy sys/random.h KGS_HAVE_GETENTROPY)
if(NOT KGS_HAVE_GETENTROPY)
  message(FATAL_ERROR "getentropy was not found. kgs needs Linux with glibc 2.25 or later.")
endif()

find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_search_module(PETSC IMPORTED_TARGET petsc PETSc)
if(NOT PETSC_FOUND)
  message(FATAL_ERROR "PETSc was not found. Load its module, or set PETSC_DIR and PETSC_ARCH.")
endif()
if(PETSC_VERSION VERSION_LESS 3.17) # which brought PetscCall
  message(FATAL_ERROR
    "The PETSc in ${PETSC_PREFIX} has version ${PETSC_VERSION}, and kgs needs 3.17 or later. Load "
    "a newer module, or set PETSC_DIR and PETSC_ARCH to one. Then configure a new build folder.")
endif()

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL) # the second is how HDF5 2 says it
  message(FATAL_ERROR
    "The HDF5 in ${HDF5_INCLUDE_DIRS} is serial, and kgs needs one built with MPI. Load a parallel "
    "HDF5 module, set HDF5_ROOT to one, or install libhdf5-openmpi-dev. Then configure a new build "
    "folder.")
endif()

add_library(kgs_dependencies INTERFACE)

# Adds a library by its header and its parts, which are given in link order.
function(kgs_require package header)
  string(TOUPPER ${package} name)
  pkg_check_modules(PC_${name} QUIET ${package})
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${PC_${name}_INCLUDE_DIRS} ENV CPATH)
  foreach(part ${ARGN})
    find_library(${part}_LIBRARY ${part} HINTS ${PC_${name}_LIBRARY_DIRS} ENV LIBRARY_PATH)
    if(NOT ${name}_INCLUDE_DIR OR NOT ${part}_LIBRARY)
      message(FATAL_ERROR "${header} or lib${part} was not found. Load the module of ${package}, "
                          "or set ${name}_ROOT to where it is installed.")
    endif()
    target_link_libraries(kgs_dependencies INTERFACE ${${part}_LIBRARY})
  endforeach()
  target_include_directories(kgs_dependencies SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
endfunction()

kgs_require(fftw3 fftw3-mpi.h fftw3_mpi fftw3_omp fftw3)
kgs_require(muparser muParserDLL.h muparser)
target_include_directories(kgs_dependencies SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(kgs_dependencies INTERFACE
  ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} PkgConfig::PETSC MPI::MPI_C OpenMP::OpenMP_C m
  ${CMAKE_DL_LIBS})

# glibc has iconv built in, but beside the libraries may lie GNU libiconv's header, which renames it.
get_target_property(CMAKE_REQUIRED_INCLUDES kgs_dependencies INTERFACE_INCLUDE_DIRECTORIES)
check_c_source_compiles([[
  #include <iconv.h>
  int main(void) { return !iconv_open("", ""); }]] Iconv_IS_BUILT_IN)
unset(CMAKE_REQUIRED_INCLUDES)
find_package(Iconv REQUIRED)
target_link_libraries(kgs_dependencies INTERFACE Iconv::Iconv)

# Optional: for users' files that h5py compressed with lzf.
pkg_check_modules(LZF IMPORTED_TARGET liblzf)
if(LZF_FOUND)
  target_compile_definitions(kgs_dependencies INTERFACE KGS_HAVE_LZF)
  target_link_libraries(kgs_dependencies INTERFACE PkgConfig::LZF)
endif()
