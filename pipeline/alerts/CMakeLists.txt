sarlut_layer(alerts PUBLIC sarlut::event PRIVATE fmt::fmt)
sarlut_embed(sarlut_alerts data/service_areas.txt service_areas)
