sarlut_layer(measure PUBLIC sarlut::simulate PRIVATE PkgConfig::fftw fmt::fmt)
