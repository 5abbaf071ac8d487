#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "calibration/orbits/orbit_catalogue.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/locate/results/interferer.hpp"
#include "pipeline/locate/results/location.hpp"
#include "pipeline/sit/message.hpp"

namespace sarlut {

/// A channel is being received, whether or not it ever brings a burst.
struct ChannelOpened {
  std::shared_ptr<const calibration::Channel> channel;
  bool live = false;  ///< Its samples arrive in real time.
};

/// These are the orbits from now on.
struct OrbitsChanged {
  std::shared_ptr<const calibration::OrbitCatalogue> orbits;
};

struct Progress {
  UtcTime complete_until;       ///< Every burst before it has been delivered.
  std::optional<double> share;  ///< Of the input, from 0 to 1; empty for a stream.
  double signal_seconds = 0.0;  ///< Decoded so far, summed over the channels.
};

/// A live station has followed a low satellite's pass, with its radio working throughout.
struct PassFollowed {
  int norad_id = 0;
  Site station;
  UtcTime start;
  UtcTime end;
};

/// The engine has taken a burst of the kind `downlink`. Those who store what it passes on keep these too.
struct DownlinkSeen {
  beacon::Burst look;
};

/// One line for the user.
struct Warning {
  std::string text;
};

/// One line about something that was lost. The run goes on, but has not succeeded.
struct Failure {
  std::string text;
};

/// All that travels from a source of bursts, through the engine, to files, screens and the MCC.
using Event = std::variant<ChannelOpened, OrbitsChanged, beacon::Burst, Progress, PassFollowed, DownlinkSeen,
                           locate::Location, locate::Interferer, sit::Message, Warning, Failure>;

using EventSink = std::function<void(const Event&)>;

/// Calls the handler whose parameter is the event's kind, if there is one.
template <typename... Handlers>
void handle(const Event& event, const Handlers&... handlers) {
  [[maybe_unused]] const auto offer = [&event]<typename Kind>(const auto& handler,
                                                              const std::function<void(const Kind&)>*) {
    if (const Kind* value = std::get_if<Kind>(&event)) {
      handler(*value);
    }
  };
  (offer(handlers, static_cast<decltype(std::function(handlers))*>(nullptr)), ...);
}

/// A sink that gives each event to `handle`.
template <typename... Handlers>
[[nodiscard]] EventSink sink_of(Handlers... handlers) {
  return [handlers...](const Event& event) { handle(event, handlers...); };
}

}  // namespace sarlut
