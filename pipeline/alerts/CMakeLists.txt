sarlut_layer(alerts PUBLIC sarlut::beacon sarlut::locate sarlut::sit PRIVATE fmt::fmt)
