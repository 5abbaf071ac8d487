#pragma once

#include <optional>
#include <vector>

#include "pipeline/diagnosis/verdict.hpp"
#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// Keeps a live channel's diagnosis, and makes of it the problems of a deaf station. One thread at a time.
class ChannelWatch {
 public:
  /// At each take. `in_pass` is whether a low satellite's downlink should be there.
  void listen_to(diagnosis::Subject subject, bool in_pass);
  void add(std::span<const std::byte> rows, std::int64_t first_index);
  void note_message() {
    heard_at_s_ = listened_s_;
    latest_.reset();
  }

  /// Fills in the diagnosis and the meter, and adds the problems.
  void report(ChannelStatus& channel, std::vector<Problem>& problems);

 private:
  [[nodiscard]] bool expects_downlink() const;
  [[nodiscard]] bool has_heard() const;
  [[nodiscard]] diagnosis::Diagnosis diagnose() const;
  void read_meter(ChannelStatus& channel) const;

  std::optional<diagnosis::Surveyor> surveyor_;
  std::optional<diagnosis::BurstHunt> hunt_;  ///< Where the receiver searches only a part of the channel.
  bool in_pass_ = false;
  double listened_s_ = 0.0;  ///< To this satellite, or since the last pass. The looks count their time by it.
  std::optional<double> heard_at_s_;
  std::optional<diagnosis::SeenBurst> stray_burst_;
  double stray_burst_at_s_ = 0.0;
  std::vector<diagnosis::Look> looks_;
  std::optional<diagnosis::Diagnosis> latest_;  ///< Until the next look.
  std::optional<Problem> of_last_pass_;
};

}  // namespace sarlut::station
