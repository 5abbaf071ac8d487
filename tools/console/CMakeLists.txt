sarlut_layer(console PUBLIC sarlut::output PRIVATE fmt::fmt nlohmann_json::nlohmann_json PkgConfig::geographiclib
             PkgConfig::sodium)
# The console waits for people and for SQLite, and builds in two thirds of the time this way.
target_compile_options(sarlut_console PRIVATE -O1)
