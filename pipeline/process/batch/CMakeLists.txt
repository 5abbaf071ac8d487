sarlut_layer(batch PUBLIC sarlut::graph PRIVATE fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})

include(GNUInstallDirs)
file(RELATIVE_PATH installed_module ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/sarlut/mpi.so)
set_source_files_properties(cluster.cpp PROPERTIES COMPILE_DEFINITIONS SARLUT_MPI_MODULE="${installed_module}")
