sarlut_layer(base PUBLIC nlohmann_json::nlohmann_json PRIVATE fmt::fmt PkgConfig::geographiclib)
