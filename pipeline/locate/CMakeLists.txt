sarlut_layer(locate PUBLIC sarlut::calibration PRIVATE fmt::fmt PkgConfig::geographiclib)
