add_library(sarlut_library SHARED library.cpp locating.cpp measurements.cpp)
add_library(sarlut::sarlut ALIAS sarlut_library)
target_include_directories(sarlut_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(sarlut_library PUBLIC cxx_std_20)
target_link_libraries(sarlut_library PRIVATE sarlut::config)
target_link_options(sarlut_library PRIVATE LINKER:--as-needed
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(sarlut_library PROPERTIES OUTPUT_NAME sarlut EXPORT_NAME sarlut SOVERSION 0
                      VERSION ${PROJECT_VERSION} UNITY_BUILD OFF)
