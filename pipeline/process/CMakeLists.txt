sarlut_layer(process PUBLIC sarlut::graph sarlut::output PRIVATE fmt::fmt)
target_compile_definitions(sarlut_process PUBLIC SARLUT_VERSION="${PROJECT_VERSION}")

add_subdirectory(batch)
