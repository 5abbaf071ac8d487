sarlut_layer(drivers PUBLIC sarlut::dsp sarlut::calibration PRIVATE fmt::fmt nlohmann_json::nlohmann_json PkgConfig::hdf5)
