#include "pipeline/mcc/exchange/couriers.hpp"

#include <fmt/core.h>

#include <utility>

#include "drivers/system/log.hpp"

namespace sarlut::mcc {
namespace {

using drivers::outbox::Letter;
using drivers::outbox::Transport;

class Route : public Transport {
 public:
  Route(Store& store, const Destination& destination, std::function<void()> before_each)
      : store_(store),
        destination_(destination),
        before_each_(std::move(before_each)),
        first_(drivers::outbox::make_transport(destination.address)),
        fallback_(destination.fallback ? drivers::outbox::make_transport(*destination.fallback) : nullptr) {}

  void deliver(const Letter& letter, const std::atomic<bool>& cancel) override {
    before_each_();
    const auto has_waited = [this](UtcTime since) {
      return seconds_between(since, store_.now()) >= destination_.fallback_after_s;
    };
    // A dead link takes long to fail, so it is not tried again for each letter.
    if (state_ != State::on_fallback || has_waited(last_tried_)) {
      try {
        first_->deliver(letter, cancel);
        state_ = State::sound;
        return;
      } catch (const std::exception& error) {
        last_tried_ = store_.now();
        cause_ = error.what();
        if (cancel || (state_ != State::on_fallback && !has_waited(letter.posted))) {
          throw;
        }
      }
    }
    try {
      if (!fallback_) {
        throw std::runtime_error("there is no fallback route");
      }
      fallback_->deliver(letter, cancel);
    } catch (const std::exception& error) {
      const std::string causes = fmt::format("{}; {}", cause_, error.what());
      enter(State::down, "are waiting; use fax, e-mail or telephone", causes);
      throw std::runtime_error(causes);
    }
    enter(State::on_fallback, "take the fallback route", cause_);
  }

 private:
  enum class State { sound, on_fallback, down };

  void enter(State state, std::string_view what, const std::string& cause) {
    if (std::exchange(state_, state) != state) {
      store_.raise(AlarmKind::link, fmt::format("messages to {} {} ({})", destination_.name, what, cause));
    }
  }

  Store& store_;
  const Destination& destination_;
  std::function<void()> before_each_;
  std::unique_ptr<Transport> first_;
  std::unique_ptr<Transport> fallback_;
  State state_ = State::sound;
  UtcTime last_tried_;
  std::string cause_;
};

}  // namespace

Couriers::Couriers(Service& service, bool serving, const std::function<void()>& before_each)
    : store_(service.store) {
  for (const Destination& destination : service.settings.destinations) {
    couriers_.try_emplace(destination.name, store_.path(), destination.name,
                          std::make_unique<Route>(store_, destination, before_each),
                          drivers::outbox::CourierSettings{.logs = serving});
  }
  store_.on_posted([this](const std::string& destination) { couriers_.at(destination).wake(); });
}

Couriers::~Couriers() { store_.on_posted({}); }

std::vector<std::string> Couriers::drain() {
  constexpr double patience_s = 3600.0;
  std::vector<std::string> failures;
  for (auto& [name, courier] : couriers_) {
    if (!courier.drain(patience_s)) {
      const drivers::outbox::CourierStatus status = courier.status();
      failures.push_back(fmt::format("messages for {} wait in the database: {}", name, status.error));
    }
  }
  return failures;
}

}  // namespace sarlut::mcc
