sarlut_layer(mcc PUBLIC sarlut::drivers sarlut::event
                 PRIVATE  fmt::fmt PkgConfig::geographiclib PkgConfig::geos Threads::Threads)
