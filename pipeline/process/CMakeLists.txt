sarlut_layer(process PUBLIC sarlut::graph sarlut::output sarlut::quality PRIVATE fmt::fmt Threads::Threads)
target_compile_definitions(sarlut_process PUBLIC SARLUT_VERSION="${PROJECT_VERSION}")

add_subdirectory(batch)
