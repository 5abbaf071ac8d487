#pragma once

#include <functional>

#include "pipeline/mcc/rules/geography.hpp"
#include "pipeline/mcc/rules/merge.hpp"

/// What the MCC does, as functions of the state, the message and the time. Nothing here stores or sends.
namespace sarlut::mcc {

struct NextPass {
  UtcTime time;
  std::string lut;
};

/// What the rules may consult.
struct Facts {
  const Settings& settings;
  const Geography& geography;
  UtcTime now;
  std::optional<Registration> registration;
  std::optional<BeaconTest> test;  ///< That covers the beacon at the time of the detection.
  std::function<std::optional<NextPass>(const Fix&)> next_pass;  ///< May be empty.
};

/// A message that is to be sent, and why.
struct Order {
  std::string destination;
  std::string rule;
  std::string reason;
  sit::Message message;       ///< Of its header, only the SIT number is set.
  std::int64_t alert_id = 0;  ///< This and `hex_id` file it in a beacon's story.
  std::string hex_id;
  std::int64_t repeats = 0;  ///< The sequence number under which it was posted before.
  bool may_repeat = false;   ///< The other console may have sent it, under a number that we do not know.
};

struct Decision {
  std::optional<AlertState> state;  ///< Empty where there is no alert.
  std::string rule;
  std::string text;
  std::vector<Order> orders;
  std::string alarm;  ///< What an operator must see to.
};

/// Whether a detection belongs to this activation of its beacon, and not to a new one.
[[nodiscard]] bool belongs_to(const Alert& alert, const Detection& detection, const Settings& settings);

[[nodiscard]] Decision decide(std::optional<AlertState> held, const Detection& detection, const Facts& facts);

/// The alert as it stands, for a destination that an operator has chosen.
[[nodiscard]] std::vector<Order> forward_alert(const AlertState& state, const Destination& destination,
                                               const Facts& facts);

/// A notice to the centres that follow an alert.
[[nodiscard]] std::vector<Order> end_of_signal(const AlertState& state, const Settings& settings);

/// What another country's registry knows goes on to the centres that follow the alert (R6).
[[nodiscard]] std::vector<Order> pass_on_registry_data(const Alert& alert, const sit::Narrative& data,
                                                       const Settings& settings);

[[nodiscard]] std::vector<Order> interference_orders(const Interference& interference, const Facts& facts);

}  // namespace sarlut::mcc
