#include "pipeline/mcc/exchange/couriers.hpp"

#include <fmt/core.h>

#include <utility>

#include "drivers/system/log.hpp"
#include "pipeline/mcc/store/alarms.hpp"

namespace sarlut::mcc {
namespace {

using drivers::outbox::Letter;
using drivers::outbox::Transport;

class Route : public Transport {
 public:
  Route(Service& service, const Destination& destination, Couriers::NumberCheck check)
      : store_(service.store),
        settings_(service.settings),
        destination_(destination),
        check_(std::move(check)),
        first_(drivers::outbox::make_transport(destination.address)),
        fallback_(destination.fallback ? drivers::outbox::make_transport(*destination.fallback) : nullptr) {}

  void deliver(const Letter& posted, const std::atomic<bool>& cancel) override {
    const Letter letter = check_ ? with_safe_number(posted, cancel) : posted;
    const auto has_waited = [this](UtcTime since) {
      return seconds_between(since, store_.now()) >= destination_.fallback_after_s;
    };
    // A dead link takes long to fail, so it is not tried again for each letter.
    if (state_ != State::on_fallback || has_waited(last_tried_)) {
      try {
        first_->deliver(letter, cancel);
        state_ = State::sound;
        store_.end_alarms(fallback_cause());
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
      enter(State::down, "are waiting; use fax, e-mail or telephone", causes,
            store::waiting_cause(destination_.name));
      throw std::runtime_error(causes);
    }
    enter(State::on_fallback, "take the fallback route", cause_, fallback_cause());
  }

 private:
  enum class State { sound, on_fallback, down };

  [[nodiscard]] std::string fallback_cause() const { return "fallback for " + destination_.name; }

  void enter(State state, std::string_view what, const std::string& error, const std::string& cause) {
    if (std::exchange(state_, state) != state) {
      store_.raise(AlarmKind::link, fmt::format("messages to {} {} ({})", destination_.name, what, error),
                   cause);
    }
  }

  Letter with_safe_number(const Letter& posted, const std::atomic<bool>& cancel) {
    const bool confirmed = check_(posted, cancel);
    if (cancel) {
      throw std::runtime_error("delivery is stopped");
    }
    Transaction to(store_);
    if (!confirmed) {
      use_reserve_number(to, settings_, posted.destination, posted.sequence);
    }
    // Read again in any case, since the other console's records may have moved it during the check.
    Letter letter = to.outbox().find(posted.destination, posted.sequence).value();
    letter.maybe_repeat = posted.maybe_repeat;
    if (!confirmed) {
      to.commit();
    }
    return letter;
  }

  Store& store_;
  const Settings& settings_;
  const Destination& destination_;
  Couriers::NumberCheck check_;
  std::unique_ptr<Transport> first_;
  std::unique_ptr<Transport> fallback_;
  State state_ = State::sound;
  UtcTime last_tried_;
  std::string cause_;
};

}  // namespace

Couriers::Couriers(Service& service, bool serving, const NumberCheck& check) : store_(service.store) {
  for (const Destination& destination : service.settings.destinations) {
    couriers_.try_emplace(destination.name, store_.path(), destination.name,
                          std::make_unique<Route>(service, destination, check),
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
