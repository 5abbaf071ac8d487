#include "tools/console/pairing/pairing.hpp"

#include <map>

#include "pipeline/mcc/dispatch/dispatch.hpp"
#include "pipeline/mcc/store/alarms.hpp"
#include "pipeline/mcc/store/parcels.hpp"
#include "tools/console/pairing/sheets.hpp"

namespace sarlut::console {
namespace {

/// Twice the number of changes, and one more if the primary made the last. 0 for a cell that was never
/// shared.
using Stamp = std::int64_t;

struct SharedCell {
  std::string digest;  ///< Empty for one that is removed.
  Stamp stamp = 0;
};

std::string cell_digest(const std::string& value) { return value.empty() ? "" : mcc::digest_of(value); }

Stamp own_parity(const mcc::Reader& from) {
  return mcc::store::flag(from, mcc::store::Flag::backup) == true ? 0 : 1;
}

std::map<std::string, SharedCell> shared_cells(const mcc::Reader& from, const std::string& sheet) {
  std::map<std::string, SharedCell> cells;
  for (const auto& [name, digest, stamp] : from.tuples<mcc::Text, mcc::Text, Stamp>(
           "SELECT cell, digest, stamp FROM console_shared WHERE sheet = ?", sheet)) {
    cells[name] = {digest, stamp};
  }
  return cells;
}

void note_shared(mcc::Transaction& to, const std::string& sheet, const Cell& cell, Stamp stamp) {
  to.run("INSERT OR REPLACE INTO console_shared VALUES (?, ?, ?, ?)", sheet, cell.name,
         cell_digest(cell.value), stamp);
}

/// Those that are not as they were last shared, each with the stamp of then.
std::vector<std::pair<Cell, Stamp>> changed_cells(const mcc::Reader& from, const std::string& sheet) {
  std::map<std::string, SharedCell> shared = shared_cells(from, sheet);
  std::vector<std::pair<Cell, Stamp>> changed;
  for (Cell& cell : read_sheet(from, sheet)) {
    const SharedCell before = std::exchange(shared[cell.name], {});
    if (before.digest != cell_digest(cell.value)) {
      changed.emplace_back(std::move(cell), before.stamp);
    }
  }
  for (const auto& [name, before] : shared) {
    if (!before.digest.empty()) {
      changed.emplace_back(Cell{name, ""}, before.stamp);
    }
  }
  return changed;
}

void send_sheet(mcc::Transaction& to, const std::string& sheet) {
  const Stamp parity = own_parity(to);
  Json cells = Json::array();
  for (const auto& [cell, replaces] : changed_cells(to, sheet)) {
    const Stamp stamp = (replaces / 2 + 1) * 2 + parity;
    note_shared(to, sheet, cell, stamp);
    cells.push_back({{"name", cell.name}, {"value", cell.value}, {"stamp", stamp}, {"replaces", replaces}});
  }
  if (!cells.empty()) {
    const Json parcel{
        {"version", 1}, {"sheet", sheet}, {"heading", sheet_heading(to, sheet)}, {"cells", cells}};
    mcc::store::send_parcel(to, parcel.dump(-1, ' ', true, Json::error_handler_t::replace));
  }
}

void take_sheet(mcc::Transaction& to, const Json& parcel) {
  if (parcel.at("version") != 1) {
    throw std::invalid_argument("it is from a later version of sarlut");
  }
  const auto sheet = parcel.at("sheet").get<std::string>();
  // A change made here a moment ago gets its stamp first, so that it is weighed against what has come.
  send_sheet(to, sheet);
  const Stamp parity = own_parity(to);
  std::map<std::string, SharedCell> shared = shared_cells(to, sheet);
  std::vector<Cell> newer;
  bool clash = false;
  for (const Json& sent : parcel.at("cells")) {
    Cell cell{sent.at("name").get<std::string>(), sent.at("value").get<std::string>()};
    const auto stamp = sent.at("stamp").get<Stamp>();
    const SharedCell& held = shared[cell.name];
    const bool is_our_unseen_change =
        held.stamp != 0 && held.stamp % 2 == parity && sent.at("replaces") != held.stamp;
    // An entry never changes, and differs only in how each console knows its alert.
    clash = clash || (is_our_unseen_change && stamp % 2 != parity && held.digest != cell_digest(cell.value) &&
                      !cell.name.starts_with("entry "));
    if (stamp > held.stamp) {
      note_shared(to, sheet, cell, stamp);
      newer.push_back(std::move(cell));
    }
  }
  write_sheet(to, sheet, parcel.at("heading"), newer);
  // What was written may read back differently, and that is no change to send back.
  for (const auto& [cell, stamp] : changed_cells(to, sheet)) {
    note_shared(to, sheet, cell, stamp);
  }
  if (clash) {
    mcc::store::add_alarm(to, mcc::AlarmKind::failover,
                          fmt::format("both consoles changed the same part of {}; check which change stands",
                                      sheet_title(to, sheet)));
  }
}

}  // namespace

void Pairing::send_changes() {
  const auto count = [this](std::string_view sql) {
    return mcc::Reader(store_).value<std::int64_t>(sql).value_or(0);
  };
  const std::int64_t last_entry = count("SELECT max(id) FROM case_log");
  const std::int64_t reviews = count("SELECT count(*) FROM case_log_reviews");
  std::vector<std::string> sheets = case_sheets_after(mcc::Reader(store_), last_entry_);
  // After the cases, to which its reviews refer.
  if (last_entry != last_entry_ || reviews != reviews_) {
    sheets.emplace_back(loose_log_sheet);
  }
  sheets.emplace_back(accounts_sheet);
  for (const std::string& sheet : sheets) {
    if (!changed_cells(mcc::Reader(store_), sheet).empty()) {
      mcc::Transaction to(store_);
      send_sheet(to, sheet);
      to.commit();
    }
  }
  last_entry_ = last_entry;
  reviews_ = reviews;
}

void Pairing::exchange() {
  send_changes();
  while (const auto parcel = mcc::store::next_parcel(mcc::Reader(store_))) {
    mcc::Transaction to(store_);
    const std::string text = mcc::store::take_parcel(to, *parcel);
    if (const auto failure = to.attempt([&] { take_sheet(to, Json::parse(text)); })) {
      mcc::store::add_alarm(
          to, mcc::AlarmKind::failover,
          "a change to the other console's cases or accounts cannot be followed: " + *failure);
    }
    to.commit();
  }
}

std::jthread keep_pair_alike(mcc::Store& store) {
  if (mcc::store::flag(mcc::Reader(store), mcc::store::Flag::paired) != true) {
    return {};
  }
  const std::string cause = fmt::format("cases of console {}", own_parity(mcc::Reader(store)));
  return std::jthread([&store, cause](const std::stop_token& stop) {
    Pairing pairing(store);
    bool failing = false;
    for (bool last = false; !last;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      last = stop.stop_requested();
      try {
        pairing.exchange();
        failing = false;
        store.end_alarms(cause);
      } catch (const std::exception& error) {
        if (!std::exchange(failing, true)) {
          store.raise(
              mcc::AlarmKind::failover,
              fmt::format("cases and accounts are not shared with the other console: {}", error.what()),
              cause);
        }
      }
    }
  });
}

}  // namespace sarlut::console
