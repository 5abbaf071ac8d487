sarlut_layer(console PUBLIC sarlut::output sarlut::plan PRIVATE sarlut::mcc sarlut::station fmt::fmt PkgConfig::sodium)
# The API gives enumerations as words. Without this, one that lacks its `name_of` would go out as a number.
target_compile_definitions(sarlut_console PRIVATE JSON_DISABLE_ENUM_SERIALIZATION=1)
# The console waits for people and for SQLite, and builds faster this way.
target_compile_options(sarlut_console PRIVATE -O1)

find_path(LEAFLET_FOLDER leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
find_path(CHART_JS_FOLDER chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)
file(GLOB_RECURSE pages CONFIGURE_DEPENDS web/*.html web/*.css web/*.js web/*.svg)
sarlut_embed_files(sarlut_console web_files ${CMAKE_CURRENT_SOURCE_DIR}/web ${pages} ${LEAFLET_FOLDER}/leaflet.min.js
                   ${LEAFLET_FOLDER}/leaflet.css ${CHART_JS_FOLDER}/chart.min.js)
