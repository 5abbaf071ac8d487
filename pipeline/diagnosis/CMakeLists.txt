sarlut_layer(diagnosis PUBLIC sarlut::receive PRIVATE fmt::fmt)
