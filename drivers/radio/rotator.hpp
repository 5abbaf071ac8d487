#pragma once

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

/// A connection to Hamlib's `rotctld`. Every failure is a std::runtime_error, after at most two seconds.
class Rotator {
 public:
  Rotator(const std::string& host, int port);
  Rotator(const Rotator&) = delete;
  Rotator& operator=(const Rotator&) = delete;
  ~Rotator();

  [[nodiscard]] RotatorLimits limits() const;
  [[nodiscard]] Direction direction() const;
  void point(const Direction& target) const;

 private:
  /// The lines of the answer, without the closing report.
  std::vector<std::string> ask(const std::string& command) const;

  int socket_ = -1;
};

}  // namespace sarlut::drivers
