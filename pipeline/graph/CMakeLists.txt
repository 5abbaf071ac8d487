sarlut_layer(graph PUBLIC sarlut::receive PRIVATE TBB::tbb Threads::Threads fmt::fmt)
if(SARLUT_SANITIZE)
  # oneTBB 2021.8 casts a task down in its own header after destroying it.
  target_compile_options(sarlut_graph PRIVATE -fno-sanitize=vptr)
endif()
