sarlut_layer(measure PUBLIC sarlut::graph sarlut::simulate PRIVATE PkgConfig::fftw fmt::fmt nlohmann_json::nlohmann_json)
