sarlut_layer(test_support PUBLIC GTest::gmock spdlog::spdlog)
target_compile_definitions(sarlut_test_support PRIVATE
  SARLUT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SARLUT_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/sarlut")
