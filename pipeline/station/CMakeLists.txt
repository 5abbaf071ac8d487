sarlut_layer(station PUBLIC sarlut::graph sarlut::output PRIVATE fmt::fmt Threads::Threads)
