#include "tools/cli/mcc_feed.hpp"

#include <fmt/core.h>

#include <utility>

#include "drivers/text_file.hpp"
#include "pipeline/output/markup.hpp"

namespace sarlut::cli {

mcc::Interference as_interference(const alerts::Interferer& interferer) {
  mcc::Interference interference{interferer.tca, interferer.frequency_hz.value_or(0.0)};
  for (const locate::Position& side : interferer.positions) {
    interference.positions.push_back(
        {.kind = interference.positions.empty() ? mcc::FixKind::doppler_a : mcc::FixKind::doppler_b,
         .lat_deg = side.lat_deg,
         .lon_deg = side.lon_deg});
  }
  return interference;
}

void MccFeed::add_options(std::vector<OptionSpec>& options) {
  using Text = const std::string&;
  options.push_back({"--mcc", "",
                     "Pass the alerts to an MCC, whose database and messages go to mcc/ in the output folder",
                     [this](Text text) { wanted_ = text == "true"; }});
  options.push_back({"--mcc-config", "FILE", "Its configuration, instead of the example",
                     [this](Text path) { options_.config = path; }});
  options.push_back({"--mcc-db", "FILE", "Its database, so that it remembers earlier runs",
                     [this](Text path) { options_.database = path; }});
}

void MccFeed::attempt(const std::function<void(mcc::Service&)>& work) {
  try {
    if (!stage_) {
      stage_.emplace(config_);
    }
    work(stage_->service);
  } catch (const std::exception& error) {
    if (!std::exchange(failed_, true)) {
      print_error(error.what());
    }
  }
}

void MccFeed::listen(ProcessListeners& listeners, const ProcessSettings& settings) {
  if (!wanted_ && !options_.config && options_.database.empty()) {
    return;
  }
  if (!settings.out) {
    throw UsageError("--mcc needs --out DIR");
  }
  options_.out = *settings.out / "mcc";
  config_ = load_mcc_config(options_);
  config_.exchange.serve = false;
  config_.database = config_.database.empty() ? options_.out / "mcc.db" : config_.database;

  // The Processor reports orbits that cannot be read.
  const auto add_orbits = [this](const auto& text) {
    try {
      orbits_.add_text(text());
      return true;
    } catch (const std::exception&) {
      return false;
    }
  };
  add_orbits([this] { return config_.settings.orbits; });
  for (const std::filesystem::path& path : settings.input.orbit_files) {
    add_orbits([&] { return drivers::read_text_file(path); });
  }
  listeners.opened = [this, add_orbits, others = listeners.opened](const drivers::RecordingInfo& info) {
    others(info);
    add_orbits([&] { return info.orbits; });
    attempt([this](mcc::Service& service) { service.set_orbits(orbits_); });
  };
  listeners.message = [this](const sit::Message& message) {
    attempt([&](mcc::Service& service) { messages_out_ += service.ingest(message).messages_out; });
  };
  listeners.interferer = [this](const alerts::Interferer& interferer) {
    attempt([&](mcc::Service& service) { service.report_interference(as_interference(interferer)); });
  };
}

bool MccFeed::finish() {
  if (stage_) {
    attempt([this](mcc::Service& /*service*/) {
      for (const std::string& failure : stage_->exchange.drain()) {
        print_error(failure);
        failed_ = true;
      }
    });
    print_error(fmt::format("{} has written {} about these alerts", config_.settings.name,
                            output::counted(messages_out_, "message")));
    stage_.reset();
  }
  return !failed_;
}

}  // namespace sarlut::cli
