find_package(GTest REQUIRED)
include(GoogleTest)

# Tests spend their time in the libraries, and compile much faster this way.
add_compile_options(-O0)
add_subdirectory(support)

# Makes the program NAME_tests from the sources in FOLDER, linked to the layers that follow.
function(sarlut_tests folder)
  cmake_path(GET folder FILENAME name)
  sarlut_own_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${ARGN} sarlut::test_support fmt::fmt GTest::gmock_main)
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       NO_PRETTY_VALUES)
endfunction()
sarlut_tests(dsp sarlut::dsp sarlut::simulate PkgConfig::highway ${LIQUID_LIBRARY})
target_include_directories(dsp_tests PRIVATE ${PROJECT_SOURCE_DIR})

sarlut_tests(calibration sarlut::calibration)

sarlut_tests(drivers sarlut::drivers)
add_subdirectory(drivers/radio)
sarlut_tests(pipeline/beacon sarlut::beacon sarlut::simulate)

sarlut_tests(pipeline/beacon_check sarlut::beacon_check sarlut::simulate)
target_include_directories(beacon_check_tests PRIVATE ${PROJECT_SOURCE_DIR})

sarlut_tests(pipeline/sit sarlut::sit)
sarlut_tests(pipeline/plan sarlut::plan pugixml::pugixml)
target_include_directories(plan_tests PRIVATE ${PROJECT_SOURCE_DIR})
sarlut_tests(pipeline/locate sarlut::locate sarlut::simulate)

sarlut_tests(pipeline/alerts sarlut::alerts sarlut::simulate)
target_include_directories(alerts_tests PRIVATE ${PROJECT_SOURCE_DIR})
sarlut_tests(pipeline/output sarlut::output sarlut::simulate pugixml::pugixml)
target_include_directories(output_tests PRIVATE ${PROJECT_SOURCE_DIR})
sarlut_tests(pipeline/quality sarlut::process sarlut::simulate)

sarlut_tests(pipeline/graph sarlut::graph sarlut::measure)
sarlut_tests(pipeline/process sarlut::config sarlut::simulate)

sarlut_tests(pipeline/mcc sarlut::config)
add_dependencies(mcc_tests sarlut)
target_include_directories(mcc_tests PRIVATE ${PROJECT_SOURCE_DIR})
sarlut_tests(tools/simulate sarlut::simulate)

sarlut_tests(tools/console sarlut::console sarlut::config)
target_include_directories(console_tests PRIVATE ${PROJECT_SOURCE_DIR})

sarlut_tests(tools/cli sarlut::cli sarlut::measure PkgConfig::hdf5)
add_dependencies(cli_tests sarlut)

sarlut_tests(pipeline/station sarlut::config sarlut::radio PkgConfig::curl)
add_dependencies(station_tests sarlut sarlutSupport)
target_compile_definitions(station_tests PRIVATE SARLUT_MODULE_FOLDER="$<TARGET_FILE_DIR:sarlutSupport>")

sarlut_tests(tools/library sarlut::sarlut sarlut::simulate)

# tools/fuzz links and runs these. They are compiled here so that the warnings and clang-tidy see them.
sarlut_own_sources(fuzzers ${CMAKE_CURRENT_SOURCE_DIR}/fuzz)
add_library(fuzzers OBJECT ${fuzzers})
target_link_libraries(fuzzers PRIVATE sarlut::process fmt::fmt)
set_target_properties(fuzzers PROPERTIES UNITY_BUILD OFF)
