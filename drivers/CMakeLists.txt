sarlut_layer(drivers PUBLIC sarlut::dsp sarlut::calibration PRIVATE fmt::fmt nlohmann_json::nlohmann_json PkgConfig::hdf5
             PkgConfig::curl PkgConfig::nats PkgConfig::deflate TBB::tbb PkgConfig::httplib PkgConfig::soapysdr
             PkgConfig::lzf spdlog::spdlog SQLite::SQLite3 Threads::Threads)
