#include "pipeline/process/measurements/burst_sorter.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "drivers/system/file_error.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::process {

void BurstSorter::add(beacon::Burst burst) {
  if (in_memory_.size() == most_in_memory) {
    spill();
  }
  in_memory_.push_back(std::move(burst));
}

void BurstSorter::spill() {
  try {
    if (!database_) {
      // SQLite keeps a database without a name in the temporary folder, and removes it by itself.
      database_.emplace("").execute(
          "PRAGMA journal_mode = OFF; CREATE TABLE bursts (time_ns INTEGER, record TEXT)");
    }
    drivers::sqlite::Transaction transaction(*database_);
    for (const beacon::Burst& burst : in_memory_) {
      database_->run("INSERT INTO bursts VALUES (?, ?)", burst.time,
                     output::json_text(beacon::burst_json(burst)));
    }
    transaction.commit();
    in_memory_.clear();
  } catch (const drivers::FileError& error) {
    throw drivers::FileError("the temporary folder (TMPDIR)",
                             fmt::format("the rows cannot be sorted there: {}", error.cause()));
  }
}

void BurstSorter::take_in_order(const std::function<bool(beacon::Burst)>& take) {
  if (!database_) {
    std::ranges::stable_sort(in_memory_, {}, &beacon::Burst::time);
    for (auto burst = in_memory_.begin(); burst != in_memory_.end() && take(std::move(*burst)); ++burst) {
    }
    return;
  }
  spill();
  auto stored = database_->query("SELECT record FROM bursts ORDER BY time_ns, rowid");
  while (stored.step() &&
         take(beacon::burst_from_json(nlohmann::json::parse(stored.get<std::string>(0)), channels_))) {
  }
}

}  // namespace sarlut::process
