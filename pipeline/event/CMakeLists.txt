sarlut_layer(event PUBLIC sarlut::beacon sarlut::locate sarlut::sit)
