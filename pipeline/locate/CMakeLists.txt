sarlut_layer(locate PUBLIC sarlut::calibration)
