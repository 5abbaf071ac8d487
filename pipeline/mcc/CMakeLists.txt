sarlut_layer(mcc PUBLIC sarlut::beacon sarlut::drivers sarlut::sit
                 PRIVATE sarlut::alerts sarlut::output fmt::fmt PkgConfig::geographiclib PkgConfig::geos Threads::Threads)
