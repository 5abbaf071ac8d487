sarlut_layer(cli PUBLIC sarlut::batch sarlut::config sarlut::console sarlut::measure sarlut::radio sarlut::simulate
                        sarlut::beacon_check fmt::fmt
                 PRIVATE CLI11::CLI11)

add_executable(sarlut main.cpp)
target_link_libraries(sarlut PRIVATE sarlut::cli)
if(TARGET sarlut_mpi)
  add_dependencies(sarlut sarlut_mpi)
endif()
sarlut_embed(sarlut_cli data/station/demo.toml demo_station)

install(TARGETS sarlut)
