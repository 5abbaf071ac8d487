sarlut_layer(graph PUBLIC sarlut::beacon sarlut::drivers PRIVATE TBB::tbb Threads::Threads fmt::fmt)
