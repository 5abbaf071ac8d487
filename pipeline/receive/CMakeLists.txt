sarlut_layer(receive PUBLIC sarlut::drivers sarlut::event PRIVATE fmt::fmt)
