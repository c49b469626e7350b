# cmake --install, and the Debian package of cpack. The installed tree can be moved.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kgs)

install(TARGETS kgs)
install(TARGETS libkgs EXPORT kgs)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/kgs USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

# The commands look for the package here, relative to themselves.
install(DIRECTORY tools/kgs DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
foreach(command kgs-compare kgs-plot kgs-study)
  get_filename_component(launcher tools/${command} REALPATH)
  install(PROGRAMS ${launcher} TYPE BIN RENAME ${command})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/tools/${command} ${PROJECT_BINARY_DIR}/${command} SYMBOLIC)
endforeach()

install(EXPORT kgs NAMESPACE kgs:: FILE kgs-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(kgs-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES tools/cmake/kgs-config.cmake ${PROJECT_BINARY_DIR}/kgs-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_flags)
list(JOIN mpi_flags " " mpi_flags)
list(JOIN MPI_C_LIBRARIES " " mpi_libraries)
configure_file(tools/cmake/kgs.pc.in kgs.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/kgs.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The kgs authors")
set(CPACK_PACKAGE_DESCRIPTION "Solves the system on periodic boxes in 1D, 2D and 3D, with an error
that is bounded uniformly in the speed of light.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "openmpi-bin, python3, python3-h5py, python3-numpy, python3-matplotlib, python3-pil, python3-xarray")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenmpi-dev, python3-mpi4py")
include(CPack)
