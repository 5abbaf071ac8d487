file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
find_package(benchmark REQUIRED)

add_executable(sarlut_bench ${sources})
target_include_directories(sarlut_bench PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(sarlut_bench PRIVATE sarlut::cli sarlut::measure benchmark::benchmark_main ${LIQUID_LIBRARY})
target_compile_definitions(sarlut_bench PRIVATE SARLUT_PROGRAM="$<TARGET_FILE:sarlut>"
                                                SARLUT_BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(sarlut_bench sarlut)
