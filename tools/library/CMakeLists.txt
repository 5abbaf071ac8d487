add_library(sarlut_library SHARED library.cpp)
add_library(sarlut::sarlut ALIAS sarlut_library)
target_include_directories(sarlut_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(sarlut_library PUBLIC cxx_std_20)
target_compile_definitions(sarlut_library PRIVATE SARLUT_VERSION="${PROJECT_VERSION}")
target_link_libraries(sarlut_library PRIVATE sarlut::graph nlohmann_json::nlohmann_json)
target_link_options(sarlut_library PRIVATE LINKER:--as-needed
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(sarlut_library PROPERTIES OUTPUT_NAME sarlut EXPORT_NAME sarlut SOVERSION 0
                      VERSION ${PROJECT_VERSION})

# The layers beneath it are already fit for a shared library, for the sake of the simulated radio.
set_target_properties(sarlut_graph PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(sarlut_graph PRIVATE -fno-semantic-interposition)
