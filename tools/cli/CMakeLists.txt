sarlut_layer(cli PUBLIC sarlut::batch sarlut::console sarlut::graph sarlut::mcc sarlut::measure sarlut::output
                        sarlut::radio sarlut::simulate sarlut::station fmt::fmt
                 PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)
sarlut_embed(sarlut_cli data/mcc/brazil.toml mcc_example)
sarlut_embed(sarlut_cli data/mcc/land.geojson mcc_land)
sarlut_embed(sarlut_cli data/mcc/places.txt mcc_places)
sarlut_embed(sarlut_cli data/mcc/regions.geojson mcc_regions)
target_compile_definitions(sarlut_cli PUBLIC SARLUT_VERSION="${PROJECT_VERSION}")

add_executable(sarlut main.cpp)
target_link_libraries(sarlut PRIVATE sarlut::cli)
if(TARGET sarlut_mpi)
  add_dependencies(sarlut sarlut_mpi)
endif()
sarlut_embed(sarlut_cli data/station/demo.toml demo_station)

install(TARGETS sarlut)
