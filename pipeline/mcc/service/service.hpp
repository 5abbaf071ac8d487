#pragma once

#include "pipeline/mcc/desk/desk.hpp"
#include "pipeline/mcc/intake/intake.hpp"
#include "pipeline/mcc/registry/registry.hpp"
#include "pipeline/mcc/reports/reports.hpp"
#include "pipeline/mcc/store/archive.hpp"
#include "pipeline/mcc/timers/timers.hpp"

namespace sarlut::mcc {

/// The parts of one MCC, on one database. Any thread may call them. A call that changes something has reached
/// the disk when it returns, whole or not at all. Messages wait in the outbox for an Exchange to deliver
/// them.
///
/// A request that makes no sense throws std::invalid_argument with a sentence for the operator.
struct Service {
  Service(const std::filesystem::path& database, Settings mcc_settings, Clock clock = {})
      : settings(std::move(mcc_settings)), store(database, settings.code, std::move(clock)) {}

  const Settings settings;
  Store store;
  const Geography geography{settings};
  FactFinder facts{store, settings, geography};
  Intake intake{store, settings, facts};
  Timers timers{store, settings, facts};
  Desk desk{store, settings, facts};
  Registry registry{store, settings};
  const Reports reports{store, settings, geography};
  const Archive archive{store, settings};
};

}  // namespace sarlut::mcc
