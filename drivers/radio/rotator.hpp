#pragma once

#include <optional>
#include <string>
#include <vector>

namespace sarlut::drivers {

struct Direction {
  double azimuth_deg = 0.0;
  double elevation_deg = 0.0;
};

struct RotatorLimits {
  Direction lowest{0.0, 0.0};
  Direction highest{360.0, 90.0};
};

/// A connection to Hamlib's `rotctld`, or to a server that knows only its commands `p` and `P`. Every failure
/// is a std::runtime_error, after a wait of at most two seconds for each answer.
class Rotator {
 public:
  Rotator(const std::string& host, int port);
  Rotator(const Rotator&) = delete;
  Rotator& operator=(const Rotator&) = delete;
  ~Rotator();

  /// The usual ones, if the server tells none.
  [[nodiscard]] const RotatorLimits& limits() const { return limits_; }
  /// Empty for a rotator that has no way to tell.
  [[nodiscard]] std::optional<Direction> direction() const;
  void point(const Direction& target) const;

 private:
  void connect(const std::string& host, int port);
  [[nodiscard]] std::optional<RotatorLimits> ask_limits() const;
  /// The lines of the answer, which ends with a report or after `most_lines`.
  [[nodiscard]] std::vector<std::string> ask(const std::string& command, std::size_t most_lines) const;

  int socket_ = -1;
  RotatorLimits limits_;
};

}  // namespace sarlut::drivers
