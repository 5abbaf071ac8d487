#pragma once

#include <cstdint>
#include <thread>

namespace sarlut::mcc {
class Store;
}

/// Keeps the cases and accounts of a pair of MCCs alike, through the stream that carries the MCC's own
/// records.
///
/// `console_shared` holds, for each cell of sheets.hpp, a digest of its value as it was last shared, and a
/// stamp. A cell that differs from its digest has been changed here, by whatever program, and goes out under
/// the next stamp. The higher stamp stands on both consoles, so they agree once each has heard the other, in
/// whatever order. Stamps count changes, as a logical clock does (Lamport, CACM 21(7), 1978), and the
/// primary's win a tie. Where both changed one cell, an alarm says so; a case's log keeps both values.
namespace sarlut::console {

/// `store` must hold the console's tables too. One thread at a time uses it.
class Pairing {
 public:
  explicit Pairing(mcc::Store& store) : store_(store) {}

  /// Sends what has changed here, and takes in what has come. It writes only if there is either.
  void exchange();

 private:
  void send_changes();

  mcc::Store& store_;
  std::int64_t last_entry_ = 0;  ///< Of the log, up to which cases have been looked at.
  std::int64_t reviews_ = 0;
};

/// Exchanges five times a second until it is stopped, and once more then. It does not start for an MCC that
/// is alone.
[[nodiscard]] std::jthread keep_pair_alike(mcc::Store& store);

}  // namespace sarlut::console
