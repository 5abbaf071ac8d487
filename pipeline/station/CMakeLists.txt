sarlut_layer(station PUBLIC sarlut::process PRIVATE fmt::fmt Threads::Threads)
