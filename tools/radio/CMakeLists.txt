sarlut_layer(radio PUBLIC sarlut::simulate PRIVATE fmt::fmt PkgConfig::soapysdr)

# The simulated radio is also a SoapySDR module, so what it links must be fit for a shared library.
foreach(layer dsp calibration drivers beacon simulate radio)
  set_target_properties(sarlut_${layer} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(sarlut_${layer} PRIVATE -fno-semantic-interposition)
endforeach()

add_library(sarlutSupport MODULE main.cpp)
target_link_libraries(sarlutSupport PRIVATE sarlut::radio)
target_link_options(sarlutSupport PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(sarlutSupport PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/soapy)
