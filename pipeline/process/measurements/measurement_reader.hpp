#pragma once

#include <map>
#include <string>

#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/process/measurements/messages.hpp"

namespace sarlut::process {

/// Whether the record has the field, and not as null.
[[nodiscard]] bool states(const nlohmann::json& record, const char* field);

/// Makes bursts of records that come from outside, and believes nothing that it can check.
class MeasurementReader {
 public:
  /// `record` has the fields of `bursts.jsonl`. A message that fails its code gives a burst of the kind
  /// `invalid`. Throws std::invalid_argument with the field and the cause.
  [[nodiscard]] beacon::Burst read(const nlohmann::json& record, beacon::ChannelPool& channels);

 private:
  void read_message(const nlohmann::json& record, beacon::Burst& burst);

  std::map<std::string, GivenMessage> recent_messages_;  ///< By their text: a beacon sends one many times.
};

}  // namespace sarlut::process
