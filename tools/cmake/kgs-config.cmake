# find_package(kgs) gives the target kgs::kgs.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/kgs-targets.cmake)
