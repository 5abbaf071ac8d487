sarlut_layer(alerts PUBLIC sarlut::beacon sarlut::locate sarlut::sit PRIVATE fmt::fmt)
sarlut_embed(sarlut_alerts data/service_areas.txt service_areas)
