#pragma once

#include <deque>
#include <map>
#include <unordered_set>
#include <vector>

#include "pipeline/process/measurements/measurement_reader.hpp"
#include "pipeline/process/network/letter.hpp"
#include "pipeline/process/network/network_clock.hpp"

namespace sarlut::network {

struct MemberStatus {
  int station_id = 0;
  std::int64_t bursts = 0;   ///< Passed on.
  std::int64_t late = 0;     ///< Among those: more than five seconds behind the network's time.
  std::int64_t repeats = 0;  ///< Not passed on, like the next.
  std::int64_t refused = 0;
  std::string trouble;  ///< Of the last ten minutes, or empty.
};

/// The station that follows a stream, if a station does.
struct OwnStation {
  int id = 0;
  std::vector<Site> sites;
};

/// What came of some letters.
struct News {
  std::size_t letters = 0;
  std::vector<beacon::Burst> bursts;
  std::vector<std::string> warnings;
};

/// The stations of a network. It lets through each sound burst once, and names a station that sends anything
/// else. All that it holds is bounded for each station, so none can take from another.
class Members {
 public:
  static constexpr std::size_t most_stations = 256;
  static constexpr std::size_t most_channels =
      128;  ///< Of one station within half an hour, each satellite apart.
  static constexpr double most_bursts_per_s = 300.0;

  /// A station's own letters come back to it, and are passed over.
  explicit Members(std::optional<OwnStation> own = {}) : own_(std::move(own)) {}

  /// `own_time` is that of the follower's own radios.
  void add(const Delivery& letter, std::optional<UtcTime> own_time, News& news);
  /// So much time has passed with no letter.
  void wait(double seconds) { clock_.wait(seconds); }

  [[nodiscard]] std::optional<UtcTime> now() const { return clock_.now(); }
  [[nodiscard]] std::vector<MemberStatus> status() const;

 private:
  enum class Trouble { nonsense, clock, delay, number };

  struct Member {
    MemberStatus status;
    UtcTime last_letter;  ///< By the stream's clock, as are the next two.
    UtcTime last_trouble;
    std::map<Trouble, UtcTime> told;
    std::map<calibration::Channel, std::shared_ptr<const calibration::Channel>> channels;
    std::map<std::tuple<std::string, std::optional<int>, std::optional<Site>>, UtcTime> receivers;
    std::deque<std::uint64_t> recent;  ///< Of its bursts, oldest first.
    std::unordered_set<std::uint64_t> known;
    double allowance = 0.0;  ///< Bursts that it may still send at once.
    UtcTime latest_burst;
  };

  [[nodiscard]] Member* member_for(const Delivery& letter, News& news);
  static void complain(Member& member, Trouble kind, const std::string& text, News& news);
  static void keep_within_limits(Member& member, const beacon::Burst& burst);
  [[nodiscard]] static bool is_repeat(Member& member, const beacon::Burst& burst);
  void take(Member& member, const nlohmann::json& record, std::optional<UtcTime> own_time, News& news);

  std::optional<OwnStation> own_;
  process::MeasurementReader reader_;
  NetworkClock clock_;
  std::map<int, Member> members_;
  UtcTime last_letter_;
  bool has_told_of_crowd_ = false;
};

}  // namespace sarlut::network
