#pragma once

#include <memory>

#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// The whole station. It works from construction on, on threads of its own.
class LiveStation {
 public:
  /// `board` must outlive it. Throws drivers::FileError if the folder cannot be used, or another station uses
  /// it.  `sink` gets the results on one thread, once they are on the disk,
  /// and each PassFollowed from within `tick`.
  LiveStation(Settings settings, StatusBoard& board, EventSink sink);
  ~LiveStation();

  /// Call it several times a second, from one thread: it renews the board, logs what has changed, and reloads
  /// the orbits. False once every radio has ended, as a replay does.
  bool tick();
  /// Alerts are being worked on. A dead radio does not change that: a restart would not cure it.
  [[nodiscard]] bool is_alive() const;

  /// Decodes what was received, raises the last alerts, and closes the captures. False if a radio's driver
  /// hangs, after which the process should end without running static destructors.
  bool stop();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::station
