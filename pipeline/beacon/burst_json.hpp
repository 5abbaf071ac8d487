#pragma once

#include <map>
#include <memory>
#include <nlohmann/json.hpp>

#include "pipeline/beacon/burst.hpp"

/// The one stored form of a burst. `bursts.jsonl`, the station's journal and the parts of a batch all use it.
namespace sarlut::beacon {

/// Every field of the burst and of its channel, exactly.
[[nodiscard]] nlohmann::ordered_json burst_json(const Burst& burst);

/// Drops the digits that no measurement can have. Bursts are rounded before they are used, so that their
/// records are short and still give the very same positions.
void round_measurements(Burst& burst);

/// Gives equal channels one address, by which the solvers tell that two bursts share a clock.
class ChannelPool {
 public:
  [[nodiscard]] std::shared_ptr<const calibration::Channel> share(const calibration::Channel& channel);

 private:
  std::map<calibration::Channel, std::shared_ptr<const calibration::Channel>> channels_;
};

/// The reverse of `burst_json`. What the record leaves out, or gives as null, has its default. Throws
/// std::invalid_argument with the field and the cause.
[[nodiscard]] Burst burst_from_json(const nlohmann::json& record, ChannelPool& channels);

}  // namespace sarlut::beacon
