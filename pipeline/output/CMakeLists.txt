sarlut_layer(output PUBLIC sarlut::alerts sarlut::drivers PRIVATE fmt::fmt)
