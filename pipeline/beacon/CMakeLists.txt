sarlut_layer(beacon PUBLIC sarlut::dsp sarlut::calibration nlohmann_json::nlohmann_json PRIVATE fmt::fmt)
sarlut_embed(sarlut_beacon data/countries.txt countries)
