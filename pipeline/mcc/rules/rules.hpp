#pragma once

#include <functional>

#include "pipeline/mcc/rules/geography.hpp"
#include "pipeline/mcc/rules/merge.hpp"

/// What the MCC does, as functions of the state, the message and the time. Nothing here stores or sends.
namespace sarlut::mcc {

/// So many suitable passes without a detection end a signal (E1).
inline constexpr int passes_for_the_end = 3;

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
  std::optional<UtcTime> registration_cancelled;  ///< When one last was.
  std::optional<BeaconTest> test;                 ///< That covers the beacon at the time of the detection.
  /// Over a place, after a detection. May be empty.
  std::function<std::optional<NextPass>(const Fix&, const Detection&)> next_pass;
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

/// Of a beacon's recent alerts, the latest first, the one to hand to `decide` with a detection.
[[nodiscard]] std::optional<AlertState> alert_for(std::vector<AlertState> recent, const Detection& detection,
                                                  const Facts& facts);

/// A detection that does not belong to `held` raises a new alert, whose id is 0.
[[nodiscard]] Decision decide(std::optional<AlertState> held, const Detection& detection, const Facts& facts);

/// All that the alert owes to the centres, unless it is suppressed.
[[nodiscard]] std::vector<Order> catch_up(AlertState& state, const Facts& facts);

/// The alert as it stands, for a destination that an operator has chosen.
[[nodiscard]] std::vector<Order> forward_alert(const AlertState& state, const Destination& destination,
                                               const Facts& facts);

/// A notice to the centres that follow an alert.
[[nodiscard]] std::vector<Order> end_of_signal(const AlertState& state, const Settings& settings);

/// What another country's registry knows goes on to the centres that follow the alert (R6).
[[nodiscard]] std::vector<Order> pass_on_registry_data(AlertState& state, const sit::Narrative& data,
                                                       const Settings& settings);

[[nodiscard]] std::vector<Order> interference_orders(const Interference& interference, const Facts& facts);

}  // namespace sarlut::mcc
