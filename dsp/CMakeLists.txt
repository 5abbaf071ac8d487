sarlut_layer(dsp PRIVATE PkgConfig::fftw ${FFTW_THREADS_LIBRARY} ${LIQUID_LIBRARY} PkgConfig::highway Eigen3::Eigen)
