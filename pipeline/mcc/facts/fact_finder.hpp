#pragma once

#include "calibration/orbits/next_pass.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "pipeline/mcc/rules/rules.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

/// Gathers what the rules may consult. The orbits are guarded by the Store's right to write.
class FactFinder {
 public:
  FactFinder(Store& store, const Settings& settings, const Geography& geography);

  [[nodiscard]] const Geography& geography() const { return geography_; }
  /// The result is good for as long as the transaction.
  [[nodiscard]] Facts about(const Transaction& within, const std::string& hex_id, UtcTime time);
  [[nodiscard]] const calibration::OrbitCatalogue& orbits(const Transaction& /*within*/) const {
    return orbits_;
  }
  /// Replaces those of the settings.
  void set_orbits(calibration::OrbitCatalogue orbits);

 private:
  void make_finders();
  [[nodiscard]] std::optional<NextPass> next_pass(const Fix& place, const Detection& detection, UtcTime now);

  Store& store_;
  const Settings& settings_;
  const Geography& geography_;
  calibration::OrbitCatalogue orbits_;
  std::vector<std::pair<const Lut*, std::unique_ptr<calibration::NextPassFinder>>> finders_;
};

}  // namespace sarlut::mcc
