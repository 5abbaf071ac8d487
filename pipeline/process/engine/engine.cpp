#include "pipeline/process/engine/engine.hpp"

#include <fmt/format.h>

#include <utility>

namespace sarlut::process {

Engine::Engine(alerts::Station station, EventSink sink)
    : sink_(std::move(sink)),
      alerter_(std::move(station), {}, [this](const Event& result) { results_.push_back(result); }) {}

void Engine::pass_on(const beacon::Burst& burst) {
  if (burst.kind == beacon::BurstKind::message) {
    sink_(burst);
  } else if (burst.kind == beacon::BurstKind::downlink) {
    sink_(DownlinkSeen{burst});
  }
}

void Engine::add_shared(const beacon::Burst& burst) {
  pass_on(burst);
  deliver_results_of([&] { alerter_.add_shared(burst); });
}

void Engine::add(const Event& event) {
  const auto* received = std::get_if<beacon::Burst>(&event);
  received != nullptr ? pass_on(*received) : sink_(event);
  deliver_results_of([&] {
    handle(
        event, [this](const ChannelOpened& opened) { alerter_.add_channel(opened.channel); },
        [this](const OrbitsChanged& changed) { alerter_.orbits() = *changed.orbits; },
        [this](const beacon::Burst& burst) { alerter_.add(burst); },
        [this](const Progress& progress) { alerter_.advance(progress.complete_until); });
  });
}

void Engine::finish() {
  deliver_results_of([this] { alerter_.finish(); });
}

void Engine::deliver_results_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    results_.emplace_back(Failure{fmt::format("a fault in raising an alert: {}", error.what())});
  }
  for (const Event& result : std::exchange(results_, {})) {
    sink_(result);
  }
}

}  // namespace sarlut::process
