#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/simulate/scene/scene.hpp"

namespace sarlut::simulate {

std::string truth_json(const Scene& scene) {
  using Json = nlohmann::ordered_json;
  // One entry a line, without a tree of them all: a scene may have 200,000 bursts.
  std::string text = R"({"format":"sarlut-truth","format_version":1,"seed":)" + std::to_string(scene.seed);
  const auto add = [&text](const Json& entry) { text += (text.back() == '[' ? "\n" : ",\n") + entry.dump(); };
  if (scene.sarp_wrap_time) {
    text += R"(,"sarp_wrap_time":")" + format_utc(*scene.sarp_wrap_time) + '"';
  }
  if (!scene.stations.empty()) {
    text += R"(,"stations":[)";
    for (const SceneStation& station : scene.stations) {
      add({{"station_id", station.id},
           {"lat", station.site.lat_deg},
           {"lon", station.site.lon_deg},
           {"height_m", station.site.height_m},
           {"clock_error_s", station.clock_error_s}});
    }
    text += "\n]";
  }
  text += R"(,"beacons":[)";
  for (const Beacon& sender : scene.beacons) {
    add({{"hex_id", sender.hex_id},
         {"message", sender.message},
         {"self_test", sender.self_test},
         {"lat", sender.site.lat_deg},
         {"lon", sender.site.lon_deg},
         {"height_m", sender.site.height_m},
         {"frequency_hz", sender.frequency_hz},
         {"drift_hz_per_min", sender.drift_hz_per_min},
         {"jitter_hz", sender.jitter_hz},
         {"reference", sender.reference},
         {"east_m_per_s", sender.east_m_per_s},
         {"north_m_per_s", sender.north_m_per_s}});
  }
  const auto add_burst = [&add](const beacon::Burst& burst) {
    add({{"time", format_utc(burst.time)},
         {"channel", burst.channel->name},
         {"generation", burst.generation},
         {"message", burst.message},
         {"hex_id", burst.hex_id},
         {"self_test", burst.self_test},
         {"frequency_hz", burst.frequency_hz.value()},
         {"cn0_dbhz", burst.cn0_dbhz.value()}});
  };
  text += "\n],\"bursts\":[";
  std::ranges::for_each(scene.bursts, add_burst);
  text += "\n],\"stored_bursts\":[";
  std::ranges::for_each(scene.stored_bursts, add_burst);
  return text + "\n]}\n";
}

}  // namespace sarlut::simulate
