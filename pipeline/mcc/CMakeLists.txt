sarlut_layer(mcc PUBLIC sarlut::drivers sarlut::event
                 PRIVATE sarlut::alerts sarlut::output fmt::fmt PkgConfig::geographiclib PkgConfig::geos Threads::Threads)
