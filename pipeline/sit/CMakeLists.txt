sarlut_layer(sit PUBLIC sarlut::calibration PRIVATE fmt::fmt)
