#include "tools/cli/recordings/mcc_handover.hpp"

#include <fmt/core.h>

#include <utility>

#include "calibration/base/escape.hpp"
#include "pipeline/mcc/exchange/station_events.hpp"

namespace sarlut::cli {

void MccHandover::add_options(std::vector<OptionSpec>& options) {
  using Text = const std::string&;
  options.push_back({"--mcc", "",
                     "Pass the alerts to a mission control centre (MCC), whose database and messages go to "
                     "mcc/ in the output folder",
                     [this](Text text) { wanted_ = text == "true"; }});
  options.push_back({"--mcc-config", "FILE", "That MCC's configuration; by default the example, Brazil",
                     [this](Text path) { options_.config = path; }});
  options.push_back({"--mcc-db", "FILE", "That MCC's database, so that it remembers earlier runs",
                     [this](Text path) { options_.database = path; }});
}

bool MccHandover::attempt(const std::function<void(mcc::Service&)>& work) {
  try {
    if (!stage_ && !failed_) {
      stage_.emplace(config_);
    }
    if (stage_) {
      work(stage_->service);
    }
    return stage_.has_value();
  } catch (const std::exception& error) {
    failed_ = true;
    // A lasting cause would otherwise be told for every burst.
    if (std::exchange(last_failure_, error.what()) != error.what()) {
      log_error(error.what());
    }
    return false;
  }
}

void MccHandover::configure(const std::optional<std::filesystem::path>& out) {
  wanted_ = wanted_ || options_.config || !options_.database.empty();
  if (!wanted_) {
    return;
  }
  if (!out) {
    throw UsageError("--mcc needs --out DIR");
  }
  options_.out = *out / "mcc";
  config_ = config::load_mcc_config(options_);
  if (config_.is_example) {
    log_warning(config::example_notice("--mcc-config"));
  }
  config_.exchange.serve = false;
  config_.database = config_.database.empty() ? options_.out / "mcc.db" : config_.database;
}

void MccHandover::add(const Event& event) {
  if (!wanted_ || std::holds_alternative<Warning>(event) || std::holds_alternative<Failure>(event)) {
    return;
  }
  // The MCC's files are made only once an input has opened, and the orbits come before that.
  if (std::holds_alternative<OrbitsChanged>(event)) {
    orbits_ = event;
    return;
  }
  const bool taken = attempt([&](mcc::Service& service) {
    if (const auto orbits = std::exchange(orbits_, std::nullopt)) {
      mcc::take_station_event(service, *orbits);
    }
    mcc::take_station_event(service, event);
    handle(event, [&](const sit::Message& message) {
      messages_out_ += service.intake.ingest(message).messages_out;
    });
  });
  if (const auto* message = std::get_if<sit::Message>(&event); message != nullptr && !taken) {
    const sit::Header& header = sit::header_of(*message);
    log_error(fmt::format("message {}, a SIT {}, did not reach the MCC", header.number, header.sit));
  }
}

bool MccHandover::finish() {
  if (stage_) {
    attempt([this](mcc::Service& /*service*/) {
      for (const std::string& failure : stage_->exchange.drain()) {
        log_error(failure);
        failed_ = true;
      }
    });
    log_info(fmt::format("{} has written {} about these alerts", config_.settings.name,
                         counted(messages_out_, "message")));
    stage_.reset();
  }
  return !failed_;
}

}  // namespace sarlut::cli
