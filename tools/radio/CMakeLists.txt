# The simulated radio is also a SoapySDR module, so what it links must be fit for a shared library.
foreach(layer dsp calibration drivers beacon simulate)
  set_target_properties(sarlut_${layer} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(sarlut_${layer} PRIVATE -fno-semantic-interposition)
endforeach()
