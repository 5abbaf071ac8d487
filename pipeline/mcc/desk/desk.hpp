#pragma once

#include "pipeline/mcc/dispatch/dispatch.hpp"
#include "pipeline/mcc/facts/fact_finder.hpp"

namespace sarlut::mcc {

/// What operators do. Each action is first written as a record, which both consoles then apply.
class Desk {
 public:
  Desk(Store& store, const Settings& settings, FactFinder& facts)
      : store_(store), settings_(settings), facts_(facts) {}

  void acknowledge(Id alert_id, const std::string& who);
  void acknowledge_alarm(Id alarm_id, const std::string& who);
  /// Adds an operator's remark to the alert's story.
  void annotate(Id alert_id, const std::string& text, const std::string& who);
  /// Sends the alert as it stands. The destination follows it from then on.
  void forward(Id alert_id, const std::string& destination, const std::string& who);
  /// Stops or resumes the alert's messages. Its detections are still kept.
  void suppress(Id alert_id, bool suppressed, const std::string& reason, const std::string& who);
  /// Closes the alert. A second call corrects the first.
  void record_outcome(Id alert_id, Outcome outcome, const std::string& who);
  /// `fields` are some of `event_report_fields`. An empty one clears what was saved.
  void save_event_form(Id alert_id, const FieldMap& fields, const std::string& who);
  /// Sends messages `first` to `last` again under new numbers, marked as repeats.
  void resend(const std::string& destination, int first, int last, const std::string& who);
  /// SIT 915 or 605. With no destinations, a 915 goes to every centre and a 605 to every MCC.
  void send_narrative(int sit_number, const std::vector<std::string>& destinations, const std::string& text,
                      const std::string& who);
  Id schedule_test(BeaconTest test, const std::string& who);
  void cancel_test(Id test_id, const std::string& who);

 private:
  void act(Action action, Id alert_id, const std::string& who, FieldMap fields = {});

  Store& store_;
  const Settings& settings_;
  FactFinder& facts_;
};

/// Carries out the action on an alert or a test that `record` describes, on either console.
void apply_action(Transaction& to, const FieldMap& record);
/// Applies and dispatches an action. Its record names the alert by beacon and time, as ids differ between
/// consoles.
void act_on_alert(Transaction& to, const Settings& settings, Id alert_id, FieldMap record,
                  std::vector<Order> orders = {});

}  // namespace sarlut::mcc
