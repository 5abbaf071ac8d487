#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "pipeline/alerts/alerter.hpp"

namespace sarlut::test {

struct Sender {
  std::string message;
  Site start;
  double east_m_per_s = 0.0;
  double north_m_per_s = 0.0;
  double turn_deg_per_s = 0.0;
  double rocking_m_per_s = 0.0;

  [[nodiscard]] std::string hex_id() const;
  [[nodiscard]] Site at(double time_s) const;
};

/// How a set of positions compares with the truth.
struct Score {
  int count = 0;
  double median_km = 0.0;
  double worst_km = 0.0;
  double median_stated_km = 0.0;
  double share_held = 0.0;  ///< By the stated 95 % radius.
};

/// A MEOLUT's measurements, worked out from the phase along each path and without the product's model.
class MeoWorld {
 public:
  static constexpr UtcTime epoch = std::chrono::sys_days{std::chrono::year{2026} / 4 / 27};

  /// With a Walker constellation like Galileo's, three reference beacons, and no other beacon yet.
  explicit MeoWorld(const Site& site = {-15.86, -47.9, 1060.0}, int channel_count = 6, int generation = 1);

  /// Copies of `like`, each with an identity of its own, up to 1,500 km from the station.
  void scatter(int count, const Sender& like = {}, double speed_m_per_s = 0.0);
  [[nodiscard]] std::string next_message();

  /// The bursts of so many seconds, in order.
  [[nodiscard]] std::vector<beacon::Burst> bursts(double duration_s) const;
  /// Takes those through an Alerter.
  void run(double duration_s) { run(bursts(duration_s)); }
  void run(const std::vector<beacon::Burst>& heard, double advance_step_s = 1e9);

  /// Of the positions from single transmissions, or of each beacon's last one.
  [[nodiscard]] Score singles(double from_s = 0.0) const;
  [[nodiscard]] Score finals() const;

  alerts::Station station;
  std::vector<calibration::Channel> channels;
  std::vector<calibration::ElementSet> true_orbits;    ///< For each channel.
  std::vector<calibration::ElementSet> stated_orbits;  ///< What the station is told.
  std::vector<Sender> references;
  std::vector<Sender> senders;
  double vertical_tecu = 25.0;
  /// May change a burst, or return false to lose it.
  std::function<bool(beacon::Burst&, std::size_t channel, double time_s)> tamper;

  std::vector<locate::Location> locations;
  std::vector<sit::MeoAlert> alerts;
  std::string warnings;
  alerts::MeoStatus status;

  [[nodiscard]] static double delay_s(std::size_t channel) { return 20e-6 + 7e-6 * (channel * 5 % 6); }
  [[nodiscard]] static double offset_hz(std::size_t channel) { return 13.0 * (channel * 4 % 7) - 40.0; }

 private:
  [[nodiscard]] Score score(const std::vector<const locate::Location*>& chosen) const;

  int generation_;
  int serial_number_ = 0;
};

}  // namespace sarlut::test
