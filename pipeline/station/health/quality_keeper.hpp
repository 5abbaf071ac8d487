#pragma once

#include <mutex>

#include "pipeline/quality/recorder.hpp"
#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// Keeps the log from which `sarlut quality` and the console judge the station. A crash loses its last
/// minute. Any thread may use it.
class QualityKeeper {
 public:
  /// `settings` must outlive it.
  explicit QualityKeeper(const Settings& settings);
  QualityKeeper(const QualityKeeper&) = delete;
  QualityKeeper& operator=(const QualityKeeper&) = delete;
  ~QualityKeeper();

  void add(const Event& event);

  /// Several times a second. It adds its problem, if it has one.
  void note(Status& status, const std::shared_ptr<const calibration::OrbitCatalogue>& orbits);

 private:
  void write();

  const Settings& settings_;
  std::mutex mutex_;  ///< Guards all below.
  quality::Recorder recorder_{true};
  std::optional<UtcTime> now_;
  std::map<std::string, double> taken_s_;  ///< Of each radio's samples, by the decoder, until `now_`.
  UtcTime written_;
  std::string error_;
};

}  // namespace sarlut::station
