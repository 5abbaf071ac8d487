sarlut_layer(alerts PUBLIC sarlut::event PRIVATE fmt::fmt)
