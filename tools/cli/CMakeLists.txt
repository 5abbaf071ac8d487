sarlut_layer(cli PUBLIC sarlut::batch sarlut::console sarlut::graph sarlut::output sarlut::simulate fmt::fmt
                 PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)
target_compile_definitions(sarlut_cli PUBLIC SARLUT_VERSION="${PROJECT_VERSION}")

add_executable(sarlut main.cpp)
target_link_libraries(sarlut PRIVATE sarlut::cli)
if(TARGET sarlut_mpi)
  add_dependencies(sarlut sarlut_mpi)
endif()
