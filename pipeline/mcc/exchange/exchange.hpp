#pragma once

#include <filesystem>
#include <memory>

#include "pipeline/mcc/service/service.hpp"

namespace sarlut::mcc {

struct ExchangeSettings {
  /// Without it, the Exchange only delivers, and leaves even that to an Exchange that is serving the database
  /// already.
  bool serve = true;
  std::vector<std::filesystem::path> inboxes;  ///< A file there is removed once it is in the database.
  std::optional<drivers::outbox::Address> stream;
  Duty duty = Duty::alone;
  double takeover_after_s = 10.0;
  std::filesystem::path orbit_file;  ///< Read again whenever it changes.
};

/// Connects a Service to the world for as long as it lives, on threads of its own: it takes messages from
/// folders and the stream, delivers the outbox, keeps the timers, and agrees with the other console on who is
/// on duty. The service must outlive it.
class Exchange {
 public:
  /// Throws drivers::FileError if it is to serve a database that another Exchange has.
  Exchange(Service& service, ExchangeSettings settings);
  ~Exchange();

  /// Judges the passes that are due, and waits until all is delivered or a link fails. Returns a line for
  /// each link that did.
  [[nodiscard]] std::vector<std::string> drain();

 private:
  class Threads;
  std::unique_ptr<Threads> threads_;
};

/// A way for a station's own outbox to lead straight into `service`, which must outlive it.
[[nodiscard]] std::unique_ptr<drivers::outbox::Transport> make_local_transport(Service& service);

}  // namespace sarlut::mcc
