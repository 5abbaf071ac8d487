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
  /// False where only a restart helps: a radio's driver, a decoder or the raising of alerts hangs. A radio
  /// that is merely down is opened again, and does not count.
  [[nodiscard]] bool is_alive() const;
  /// Adds to its health a lasting problem of something that runs beside it. From the thread that calls
  /// `tick`.
  void add_problem(Problem problem);

  /// Decodes what was received, and closes the captures. The next start takes up the passes that are under
  /// way; with `for_long`, their alerts also leave now, as far as they are known. False if a radio's driver
  /// hangs, after which the process should end without running static destructors.
  bool stop(bool for_long = true);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::station
