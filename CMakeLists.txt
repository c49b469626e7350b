cmake_minimum_required(VERSION 3.18)
project(kgs VERSION 0.3.0 LANGUAGES C
        DESCRIPTION "Uniformly accurate MPI solver for the Klein-Gordon-Schrodinger system")

option(KGS_TESTS "Build the tests, if cmocka is found" ON)
option(KGS_INSTALL_PYTHON "Install the Python package and its commands; else pip does" ON)
option(KGS_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(KGS_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # so that an installed kgs finds a module's libraries

include(GNUInstallDirs)
include(tools/cmake/Dependencies.cmake)
include(tools/cmake/Compiler.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")

# Everything, with its internal headers: for the program and the tests.
add_library(kgs_core STATIC ${sources})
set_target_properties(kgs_core PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(kgs_core PUBLIC include src)
target_compile_definitions(kgs_core PRIVATE KGS_VERSION="${PROJECT_VERSION}")
target_link_libraries(kgs_core PUBLIC kgs_flags kgs_dependencies)

# libkgs exports the public API and nothing else.
file(GLOB api CONFIGURE_DEPENDS src/api/*.c)
add_library(libkgs SHARED ${api})
set_target_properties(libkgs PROPERTIES OUTPUT_NAME kgs EXPORT_NAME kgs C_VISIBILITY_PRESET hidden
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(libkgs PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(libkgs PUBLIC MPI::MPI_C PRIVATE kgs_core)

add_executable(kgs src/cli/main.c)
target_link_libraries(kgs PRIVATE kgs_core)

add_custom_target(product DEPENDS kgs libkgs) # what tools/demo builds

add_executable(example docs/example/example.c)
target_link_libraries(example PRIVATE libkgs kgs_flags m)

# tools/bench builds these.
foreach(name steps empty)
  add_executable(bench_${name} EXCLUDE_FROM_ALL tools/benchmark/${name}.c)
endforeach()
target_link_libraries(bench_steps PRIVATE libkgs kgs_core)
target_link_libraries(bench_empty PRIVATE kgs_core)
add_custom_target(benchmarks DEPENDS kgs bench_steps bench_empty)

include(tools/cmake/Install.cmake)

if(KGS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
