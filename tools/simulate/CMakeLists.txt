sarlut_layer(simulate PUBLIC sarlut::beacon sarlut::drivers PRIVATE fmt::fmt)
