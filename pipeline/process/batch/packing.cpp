#include "pipeline/process/batch/packing.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "pipeline/beacon/burst_json.hpp"

// The library's own way to say how a type is written and read.
template <typename Value>
struct nlohmann::adl_serializer<std::optional<Value>> {
  static void to_json(json& packed, const std::optional<Value>& value) {
    packed = value ? json(*value) : json();
  }
  static void from_json(const json& packed, std::optional<Value>& value) {
    value = packed.is_null() ? std::nullopt : std::optional(packed.get<Value>());
  }
};

template <>
struct nlohmann::adl_serializer<sarlut::UtcTime> {
  static void to_json(json& packed, sarlut::UtcTime time) { packed = time.time_since_epoch().count(); }
  static void from_json(const json& packed, sarlut::UtcTime& time) {
    time = sarlut::UtcTime(std::chrono::nanoseconds(packed.get<std::int64_t>()));
  }
};

template <>
struct nlohmann::adl_serializer<std::vector<sarlut::beacon::Burst>> {
  static void to_json(json& packed, const std::vector<sarlut::beacon::Burst>& bursts) {
    packed = json::array();
    for (const sarlut::beacon::Burst& burst : bursts) {
      packed.emplace_back(sarlut::beacon::burst_json(burst));
    }
  }
  static void from_json(const json& packed, std::vector<sarlut::beacon::Burst>& bursts) {
    sarlut::beacon::ChannelPool channels;
    for (const json& record : packed) {
      bursts.push_back(sarlut::beacon::burst_from_json(record, channels));
    }
  }
};

namespace sarlut::calibration {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ElementSet, name, norad_id, epoch, mean_motion_rev_per_day, eccentricity,
                                   inclination_deg, node_deg, perigee_deg, mean_anomaly_deg, bstar)
}

namespace sarlut::receive {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Counters, samples, gaps, lost_samples, unusable_values, candidates,
                                   skipped_candidates, undecoded_bursts, second_look_bursts, combined_bursts,
                                   sarp_frames, sarp_records, sarp_unread_records)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StageSeconds, read, downconvert, detect, first_generation,
                                   second_generation, processed_data, deliver)
}  // namespace sarlut::receive

namespace sarlut::batch {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Part, path, from, until, lead_in_s, element_sets, start, pictured)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PartPicture, channel, low_hz, high_hz, row_seconds, levels_db)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PartResult, memory_at_start, memory_at_end, from_start, bursts,
                                   complete_until, pictures, warnings, counters, seconds, signal_seconds,
                                   error)

namespace {

/// The format's version, and a checksum of what follows.
std::string first_line(std::string_view body) {
  return fmt::format("sarlut-part 2 {:016x}\n", std::hash<std::string_view>()(body));
}

std::string packed(const nlohmann::json& value) {
  std::string body;
  nlohmann::json::to_cbor(value, body);
  return first_line(body) + body;
}

template <typename Value>
std::optional<Value> unpacked(std::string_view bytes) {
  const std::string_view body = bytes.substr(bytes.find('\n') + 1);
  if (!bytes.starts_with(first_line(body))) {
    return std::nullopt;
  }
  try {
    return nlohmann::json::from_cbor(body).get<Value>();
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace

std::string pack(const Part& part) { return packed(part); }
std::string pack(const PartResult& result) { return packed(result); }
std::optional<Part> unpack_part(std::string_view bytes) { return unpacked<Part>(bytes); }
std::optional<PartResult> unpack_result(std::string_view bytes) { return unpacked<PartResult>(bytes); }

}  // namespace sarlut::batch
