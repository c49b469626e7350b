# cmake --install, and the Debian package of cpack. The installed tree can be moved.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kgs)

install(TARGETS kgs)
install(TARGETS libkgs EXPORT kgs)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/kgs USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

set(commands kgs-compare kgs-plot kgs-study)
foreach(command ${commands})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/tools/${command} ${PROJECT_BINARY_DIR}/${command} SYMBOLIC)
endforeach()

if(KGS_INSTALL_PYTHON)
  # The commands look for the package here, relative to themselves.
  install(DIRECTORY tools/kgs DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
  foreach(command ${commands})
    get_filename_component(launcher tools/${command} REALPATH)
    install(PROGRAMS ${launcher} TYPE BIN RENAME ${command})
  endforeach()

  # A prefix that is an environment of conda or venv has its own Python, which must be led there.
  file(WRITE ${PROJECT_BINARY_DIR}/kgs.pth "../../python3/dist-packages\n")
  install(CODE "set(kgs_path_file \"${PROJECT_BINARY_DIR}/kgs.pth\")")
  install(CODE [[
    if(EXISTS "${CMAKE_INSTALL_PREFIX}/conda-meta" OR EXISTS "${CMAKE_INSTALL_PREFIX}/pyvenv.cfg")
      get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}" ABSOLUTE)
      file(GLOB folders "${prefix}/lib/python3.*/site-packages")
      foreach(folder ${folders})
        file(INSTALL "${kgs_path_file}" DESTINATION "${folder}")
      endforeach()
    endif()]])
endif()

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
