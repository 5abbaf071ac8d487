#include "pipeline/station/live_station.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <list>
#include <set>
#include <utility>

#include "calibration/orbits/elements/three_line.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "pipeline/graph/receiver.hpp"
#include "pipeline/station/health/quality_keeper.hpp"
#include "pipeline/station/health/reference_watch.hpp"
#include "pipeline/station/receiving/radio_receiver.hpp"
#include "pipeline/station/tracking/pointer.hpp"
#include "pipeline/station/tracking/schedule.hpp"

namespace sarlut::station {
namespace {

constexpr double load_period_s = 5.0;

/// A capture carries the orbits of its own satellites.
void add_orbits_to(drivers::RecordingInfo& info, const calibration::OrbitCatalogue& orbits) {
  for (const drivers::ChannelInfo& channel : info.channels) {
    try {
      if (const auto* set = orbits.nearest(channel.norad_id.value_or(0), *channel.start_time)) {
        info.orbits += calibration::three_line_text(*set);
      }
    } catch (const std::invalid_argument&) {
      // The samples are worth keeping without it.
    }
  }
}

/// The threads that the radios ask for, together. Those that name no number share the cores.
receive::Settings graph_settings(const std::vector<RadioSettings>& radios) {
  double threads = 0.0;
  for (const RadioSettings& radio : radios) {
    threads +=
        graph::threads_in_use(radio.receiver) / (radio.receiver.threads > 0 ? 1.0 : 1.0 * radios.size());
  }
  return {.threads = static_cast<int>(std::lround(threads))};
}

}  // namespace

struct LiveStation::State {
  Settings settings;
  StatusBoard& board;
  EventSink sink;
  drivers::FolderLock lock{settings.folder};
  Sky sky{settings, settings.folder / "orbits"};
  ReferenceWatch references{settings.station.reference_beacons};
  QualityKeeper quality{settings};
  AlertDesk desk{settings, sky, board, [this](const Event& event) {
                   handle(event, [this](const beacon::Burst& burst) {
                     // What another station hears says nothing of this one's health.
                     if (burst.channel->input != network::shared_input) {
                       references.add(burst);
                     }
                   });
                   quality.add(event);
                   sink(event);
                 }};
  std::optional<Recorder> recorder;
  graph::LiveGraph graph{graph_settings(settings.radios), settings.radios.size() > 1};
  std::list<RadioReceiver> receivers;
  std::list<Pointer> pointers;

  double started_s = drivers::host_seconds();

  std::vector<Problem> added_problems;
  std::map<std::string, bool> problems_told;       ///< Whether each was grave.
  std::set<std::string> radios_told;               ///< Those that the log last called open.
  std::map<std::string, ScheduledPass> following;  ///< By antenna.
  std::map<std::string, StageLoad> loads;
  double loads_taken_s = 0.0;

  [[nodiscard]] UtcTime now() const {
    std::optional<UtcTime> latest;
    for (const RadioReceiver& receiver : receivers) {
      latest = std::max(latest, receiver.recorded_time());
    }
    return latest.value_or(drivers::system_time());
  }

  void sum_loads(Status& status) {
    std::vector<StageLoad> sums;
    for (const StageLoad& part : status.stages) {
      const auto sum = std::ranges::find(sums, part.stage, &StageLoad::stage);
      (sum == sums.end() ? sums.emplace_back(StageLoad{part.stage}) : *sum).seconds += part.seconds;
    }
    const double span_s = status.uptime_s - loads_taken_s;
    for (StageLoad& sum : sums) {
      StageLoad& last = loads[sum.stage];
      sum.cores = span_s >= load_period_s || loads_taken_s == 0.0 ? (sum.seconds - last.seconds) / span_s
                                                                  : last.cores;
      last = span_s >= load_period_s ? sum : last;
    }
    loads_taken_s = span_s >= load_period_s ? status.uptime_s : loads_taken_s;
    status.stages = std::move(sums);
  }

  void log_changes(const std::vector<Problem>& problems) {
    std::map<std::string, bool> standing;
    for (const Problem& problem : problems) {
      if (problem.routine) {
        continue;
      }
      standing[problem.text] = problem.grave;
      if (const auto told = problems_told.extract(problem.text); !told || told.mapped() != problem.grave) {
        (problem.grave ? drivers::log_error : drivers::log_warning)(problem.sentence());
      }
    }
    for (const auto& [text, grave] : std::exchange(problems_told, std::move(standing))) {
      drivers::log_info("no longer true: " + text);
    }
  }

  void log_openings(const std::vector<RadioStatus>& radios) {
    for (const RadioStatus& radio : radios) {
      if (radio.state != RadioPhase::receiving) {
        radios_told.erase(radio.name);
      } else if (radios_told.insert(radio.name).second) {
        drivers::log_info(fmt::format("radio {} is open and receiving", radio.name));
      }
    }
  }

  void note_passes(const Status& status) {
    for (const RadioStatus& radio : status.radios) {
      for (const ChannelStatus& channel : radio.channels) {
        const auto open = following.find(channel.name);
        const auto rising = sky.pass_of(channel.name, status.now, slew_time);
        if (radio.state != RadioPhase::receiving || channel.link != calibration::Link::leo_sarr) {
          following.erase(channel.name);
        } else if (open != following.end() && open->second.end <= status.now) {
          const ScheduledPass pass = following.extract(open).mapped();
          sink(PassFollowed{pass.norad_id, settings.station.site.value(), pass.start, pass.end});
        } else if (rising && rising->start >= status.now) {
          following[channel.name] = *rising;
        }
      }
    }
  }

  Status gather() {
    Status status{.uptime_s = drivers::host_seconds() - started_s,
                  .station_id = settings.station.id,
                  .site = settings.station.site,
                  .problems = added_problems};
    for (RadioReceiver& receiver : receivers) {
      receiver.report(status);
    }
    status.now = now();
    references.report(status, *sky.orbits());
    desk.report(status);
    if (recorder) {
      recorder->report(status);
    }
    // Until a radio has delivered, it is open whether the time and the orbits are today's or a replay's.
    if (status.uptime_s > 10.0 ||
        std::ranges::any_of(status.radios, [](auto& one) { return one.time_source.has_value(); })) {
      sky.report(status);
    }
    for (const Pointer& pointer : pointers) {
      const RotatorStatus& rotator = status.rotators.emplace_back(pointer.status());
      if (!rotator.error.empty()) {
        status.problems.push_back(
            {true, fmt::format("the rotator of {} does not work", rotator.channel), rotator.error});
      }
    }
    quality.note(status, sky.orbits());
    sum_loads(status);
    return status;
  }
};

LiveStation::LiveStation(Settings settings, StatusBoard& board, EventSink sink)
    : state_(new State{std::move(settings), board, std::move(sink)}) {
  State& state = *state_;
  state.recorder.emplace(state.settings.recording, [&state](drivers::RecordingInfo& info) {
    add_orbits_to(info, *state.sky.orbits());
  });
  for (const RadioSettings& radio : state.settings.radios) {
    state.receivers.emplace_back(
        radio, RadioReceiver::Surroundings{state.graph, state.sky, *state.recorder, state.desk, board,
                                           state.settings.station});
  }
  for (const RadioSettings& radio : state.settings.radios) {
    const std::optional<Site> site = radio.site ? radio.site : state.settings.station.site;
    for (const Antenna& antenna : radio.antennas) {
      if (!antenna.rotator_host.empty() && site) {
        state.pointers.emplace_back(antenna, *site, state.sky, [&state] { return state.now(); });
      }
    }
  }
  board.publish(state.gather());
}

LiveStation::~LiveStation() = default;

bool LiveStation::tick() {
  State& state = *state_;
  state.sky.reload();
  Status status = state.gather();
  state.log_changes(status.problems);
  state.log_openings(status.radios);
  state.note_passes(status);
  state.board.publish(std::move(status));
  return !std::ranges::all_of(state.receivers, &RadioReceiver::has_ended);
}

bool LiveStation::is_alive() const {
  return state_->desk.is_alive() && std::ranges::none_of(state_->receivers, &RadioReceiver::hangs);
}

void LiveStation::add_problem(Problem problem) { state_->added_problems.push_back(std::move(problem)); }

bool LiveStation::stop(bool for_long) {
  State& state = *state_;
  const bool ended = std::ranges::all_of(state.receivers, &RadioReceiver::has_ended);
  std::ranges::for_each(state.receivers, &RadioReceiver::stop);
  const auto joined = std::ranges::count_if(state.receivers, &RadioReceiver::join);
  const OpenPasses kept = for_long ? OpenPasses::report_and_keep : OpenPasses::keep;
  state.desk.finish(ended ? OpenPasses::report : kept);
  state.board.publish(state.gather());
  state.pointers.clear();
  state.recorder.reset();
  return joined == std::ssize(state.receivers);
}

}  // namespace sarlut::station
