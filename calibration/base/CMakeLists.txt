sarlut_layer(base PRIVATE fmt::fmt)
