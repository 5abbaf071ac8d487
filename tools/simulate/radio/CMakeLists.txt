sarlut_layer(radio PUBLIC sarlut::simulate PRIVATE fmt::fmt PkgConfig::soapysdr)

# The simulated radio is also a SoapySDR module.
add_library(sarlutSupport MODULE main.cpp)
target_link_libraries(sarlutSupport PRIVATE sarlut::radio)
target_link_options(sarlutSupport PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(sarlutSupport PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/soapy)
