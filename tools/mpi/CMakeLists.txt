# A module that only `sarlut batch` under mpirun loads, so that no other command waits for libmpi or needs it.
pkg_check_modules(mpi IMPORTED_TARGET ompi-c)
if(NOT mpi_FOUND)
  message(STATUS "Open MPI was not found; sarlut batch will use one machine only")
  return()
endif()

include(GNUInstallDirs)
add_library(sarlut_mpi MODULE module.cpp)
target_include_directories(sarlut_mpi PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(sarlut_mpi PRIVATE OMPI_SKIP_MPICXX)
target_link_libraries(sarlut_mpi PRIVATE PkgConfig::mpi)
set_target_properties(sarlut_mpi PROPERTIES PREFIX "" OUTPUT_NAME mpi
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR}/sarlut)
install(TARGETS sarlut_mpi LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/sarlut)
