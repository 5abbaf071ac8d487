add_subdirectory(base)

sarlut_layer(calibration PUBLIC sarlut::base Eigen3::Eigen PRIVATE fmt::fmt nlohmann_json::nlohmann_json PkgConfig::erfa
             PkgConfig::deflate pugixml::pugixml)
sarlut_embed(sarlut_calibration data/satellites.csv satellites)
sarlut_embed(sarlut_calibration data/terrain.bin terrain)
