# Unit tests are cmocka programs that run on 1 to 4 ranks. System tests run the kgs program from
# pytest, and tools tests run the Python commands. Each file is one CTest test.

pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "cmocka was not found, so the tests are left out")
  return()
endif()
# The Python beside the launcher, as on Debian and under conda, has the modules that fit this MPI.
get_filename_component(launcher_folder "${MPIEXEC_EXECUTABLE}" DIRECTORY)
find_program(KGS_TEST_PYTHON python3 HINTS ${launcher_folder})
set(KGS_TEST_SECONDS 400 CACHE STRING "The time that one file of tests may take")

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS variables.txt)
file(STRINGS variables.txt environment REGEX "^[A-Z]")
list(APPEND environment XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache
     MPLCONFIGDIR=${CMAKE_CURRENT_BINARY_DIR}/matplotlib KGS_PROGRAM=$<TARGET_FILE:kgs>
     PYTHONDONTWRITEBYTECODE=1)

# MPI and HDF5 keep memory to the end, which LeakSanitizer would report. Open MPI 5 rewrites the code
# of mmap and its kin, and with it AddressSanitizer's own.
if(KGS_SANITIZE)
  list(APPEND environment OMPI_MCA_memory=^patcher
       "ASAN_OPTIONS=detect_leaks=0:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/asan-suppressions.txt'")
endif()

# Two of Open MPI's launchers that start together would race for one session folder.
function(kgs_add_test name label)
  add_test(NAME ${name} COMMAND ${ARGN})
  set(session OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/sessions/${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment};${session}" LABELS ${label}
                       TIMEOUT ${KGS_TEST_SECONDS})
endfunction()

add_library(test_support STATIC unit/support.c)
target_compile_definitions(test_support PUBLIC KGS_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(test_support PUBLIC kgs_core PkgConfig::CMOCKA)

# The arguments after the name are its rank counts.
function(kgs_add_unit_test name)
  add_executable(test_${name} unit/test_${name}.c)
  target_link_libraries(test_${name} PRIVATE test_support)
  foreach(ranks ${ARGN})
    kgs_add_test(unit.${name}.${ranks} unit
                 ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${name}>)
  endforeach()
endfunction()

# A unit test runs on 1 to 4 ranks, unless a comment in it says otherwise, as in "Ranks: 1 3."
file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
foreach(unit ${units})
  string(REGEX REPLACE ".*/test_(.*)\\.c$" "\\1" name ${unit})
  file(READ ${unit} text)
  set(ranks 1 2 3 4)
  if(text MATCHES "Ranks: ([1-4 ]+)")
    string(REPLACE " " ";" ranks ${CMAKE_MATCH_1})
  endif()
  kgs_add_unit_test(${name} ${ranks})
endforeach()
target_link_options(test_schemes PRIVATE LINKER:--wrap=malloc,--wrap=realloc,--wrap=posix_memalign)
target_link_options(test_exchange PRIVATE LINKER:--wrap=fftw_mpi_execute_r2r)

# Long tests start first, so that none is left to run alone at the end: files of pytest by their
# size, and before them those that are slow for their size.
file(GLOB scripts CONFIGURE_DEPENDS */test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE ".*/([a-z]+)/test_([a-z_0-9]+)\\.py$" "\\1.\\2" name ${script})
  get_filename_component(label ${name} NAME_WE)
  kgs_add_test(${name} ${label} ${KGS_TEST_PYTHON} -m pytest -q -rs -p no:cacheprovider ${script})
  file(SIZE ${script} size)
  if(name MATCHES "examples|nodes|shipped|slurm|study|tolerance")
    set(size 100000)
  endif()
  # pytest exits with 5 if a whole file skips itself for want of a module.
  set_tests_properties(${name} PROPERTIES COST ${size} SKIP_RETURN_CODE 5)
endforeach()
