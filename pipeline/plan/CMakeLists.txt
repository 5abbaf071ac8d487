sarlut_layer(plan PUBLIC sarlut::base PRIVATE fmt::fmt PkgConfig::geographiclib)
