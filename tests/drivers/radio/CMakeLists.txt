# The stand-ins are compiled against the real libraries' headers, which checks their signatures.
foreach(header rtl-sdr.h libairspy/airspy.h libhackrf/hackrf.h)
  string(MAKE_C_IDENTIFIER SARLUT_${header} found)
  find_file(${found} ${header})
  if(NOT ${found})
    message(WARNING "The radios' tests are left out for want of ${header}; run tools/install-packages test")
    return()
  endif()
endforeach()
add_subdirectory(stand_ins)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(radio_tests ${sources})
target_link_libraries(radio_tests PRIVATE sarlut::radio sarlut::test_support fmt::fmt nlohmann_json::nlohmann_json
                      PkgConfig::soapysdr stand_in_rtlsdr stand_in_airspy stand_in_hackrf GTest::gmock_main)
# The modules must find the stand-ins loaded, though the tests call none of their functions.
target_link_options(radio_tests PRIVATE LINKER:--no-as-needed)
add_dependencies(radio_tests sarlut)
target_compile_definitions(radio_tests PRIVATE SARLUT_STAND_IN_FOLDER="$<TARGET_FILE_DIR:stand_in_rtlsdr>")
gtest_discover_tests(radio_tests TEST_PREFIX radio. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
