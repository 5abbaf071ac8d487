sarlut_layer(dsp PRIVATE PkgConfig::fftw ${FFTW_THREADS_LIBRARY} ${LIQUID_LIBRARY} PkgConfig::highway Eigen3::Eigen)
# Samples are finite by the time they get here, so complex products need no recovery from NaN.
target_compile_options(sarlut_dsp PRIVATE -fno-math-errno -Wno-psabi $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
if(NOT SARLUT_SANITIZE)
  target_compile_options(sarlut_dsp PRIVATE $<$<CONFIG:Release>:-O3>)
endif()

# Highway includes each of these files once for every instruction set.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *kernels.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
