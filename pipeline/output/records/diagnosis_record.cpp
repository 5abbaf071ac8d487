#include "pipeline/output/records/diagnosis_record.hpp"

#include "calibration/base/names.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::output {

nlohmann::ordered_json diagnosis_json(const diagnosis::Diagnosis& diagnosis) {
  const auto figure = [](const std::optional<double>& value) {
    return value ? Json(rounded(*value, 1)) : Json();
  };
  Json carrier = Json::array();
  for (const diagnosis::CarrierPoint& point : diagnosis.carrier) {
    carrier.push_back({{"time_s", rounded(point.time_s, 2)},
                       {"offset_hz", rounded(point.offset_hz, 0)},
                       {"cn0_dbhz", rounded(point.cn0_dbhz, 1)}});
  }
  return {{"cause", name_of(diagnosis.cause)},
          {"advice", diagnosis.advice},
          {"level_dbfs", figure(diagnosis.level_dbfs)},
          {"clipped_percent", figure(diagnosis.clipped_percent)},
          {"noise_dbfs_per_hz", figure(diagnosis.noise_dbfs_per_hz)},
          {"dc_dbfs", figure(diagnosis.dc_dbfs)},
          {"image_db", figure(diagnosis.image_db)},
          {"carrier_cn0_dbhz", figure(diagnosis.carrier_cn0_dbhz)},
          {"repeater_noise_db", figure(diagnosis.repeater_noise_db)},
          {"downlink_offset_hz", figure(diagnosis.downlink_offset_hz)},
          {"carrier", std::move(carrier)}};
}

}  // namespace sarlut::output
