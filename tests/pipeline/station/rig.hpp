#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "drivers/system/folder.hpp"
#include "pipeline/config/station_config.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/station/live_station.hpp"
#include "tests/support/captured_log.hpp"
#include "tests/support/servers.hpp"
#include "tools/simulate/radio/device_check.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::test {

inline std::int64_t counted(const station::Tally& tally, const std::string& name) {
  return std::map<std::string, std::int64_t>(tally.begin(), tally.end()).at(name);
}

inline std::string simulated_radio(const std::string& name, const std::string& arguments,
                                   const std::string& more = "rate = '100k'") {
  return "[[radio]]\nname = '" + name + "'\ndevice = 'driver=sarlut," + arguments + "'\n" + more + "\n";
}

/// Those of a folder, which must be whole, and numbered from 1 without a gap.
inline std::vector<sit::Message> numbered_messages(const std::filesystem::path& folder) {
  std::vector<sit::Message> messages;
  for (const auto& path : drivers::folder_entries(folder)) {
    EXPECT_EQ(path.extension(), ".TXT");
    messages.push_back(sit::read_message(read_file(path)));
    EXPECT_EQ(sit::header_of(messages.back()).number, std::ssize(messages)) << path;
  }
  return messages;
}

/// A station within the test's process, writing to `folder/station`.
class StationRig {
 public:
  StationRig(const ScratchFolder& folder, const std::string& config) {
    radio::register_simulated_radio();
    const auto table = config::ConfigTable::parse(config, folder / "station.toml");
    station::Settings settings = config::read_station_config(table, radio::check_device).station;
    table.refuse_unknown_keys();
    live_.emplace(std::move(settings), board, sink_of());
  }

  bool until(const std::function<bool(const station::Status&)>& holds) {
    return eventually([&] {
      live_->tick();
      return holds(board.status());
    });
  }

  station::Status stop() {
    EXPECT_TRUE(live_->stop());
    return board.status();
  }

  station::Status play_to_end() {
    EXPECT_TRUE(eventually([this] { return !live_->tick(); })) << log();
    return stop();
  }

  [[nodiscard]] bool is_alive() const { return live_->is_alive(); }
  [[nodiscard]] std::string log() const { return log_.text(); }

  station::StatusBoard board;

 private:
  CapturedLog log_;
  std::optional<station::LiveStation> live_;
};

}  // namespace sarlut::test
