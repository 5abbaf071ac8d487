sarlut_layer(sit PUBLIC sarlut::base PRIVATE fmt::fmt)
sarlut_embed(sarlut_sit data/service_areas.txt service_areas)
