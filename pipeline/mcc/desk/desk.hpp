#pragma once

#include "pipeline/mcc/dispatch/dispatch.hpp"
#include "pipeline/mcc/facts/fact_finder.hpp"

namespace sarlut::mcc {

/// An alert as it was on the screen.
struct Seen {
  Id alert_id = 0;
  std::optional<int> news_count;  ///< With it, the action is refused if news has come since.
};

/// What operators do. Each action is first written as a record, which both consoles then apply. One that
/// sends returns false, and does nothing, if the operator did the very same within the last five seconds.
class Desk {
 public:
  Desk(Store& store, const Settings& settings, FactFinder& facts)
      : store_(store), settings_(settings), facts_(facts) {}

  /// All or none.
  void acknowledge(const std::vector<Seen>& alerts, const std::string& who);
  void acknowledge(Id alert_id, const std::string& who) { acknowledge({Seen{alert_id}}, who); }
  void acknowledge_alarm(Id alarm_id, const std::string& who);
  /// Adds an operator's remark to the alert's story.
  void annotate(Id alert_id, const std::string& text, const std::string& who);
  /// Sends the alert as it stands. The destination follows it from then on.
  bool forward(Id alert_id, const std::string& destination, const std::string& who);
  /// Stops or resumes the alert's messages. Its detections are still kept, and go out on resuming.
  void suppress(Id alert_id, bool suppressed, const std::string& reason, const std::string& who);
  /// Closes the alert. A second call corrects the first.
  void record_outcome(Id alert_id, Outcome outcome, const std::string& who,
                      std::optional<int> news_count = {});
  /// `fields` are some of `event_report_fields`. An empty one clears what was saved.
  void save_event_form(Id alert_id, const FieldMap& fields, const std::string& who);
  /// Sends messages `first` to `last` again under new numbers, marked as repeats.
  bool resend(const std::string& destination, int first, int last, const std::string& who);
  /// SIT 915 or 605. With no destinations, a 915 goes to every centre and a 605 to every MCC.
  bool send_narrative(int sit_number, const std::vector<std::string>& destinations, const std::string& text,
                      const std::string& who);
  Id schedule_test(BeaconTest test, const std::string& who);
  void cancel_test(Id test_id, const std::string& who);

 private:
  Store& store_;
  const Settings& settings_;
  FactFinder& facts_;
};

/// Carries out the action on an alert or a test that the other console's `record` describes.
void follow_action(Transaction& to, const FieldMap& record);
/// Applies and dispatches an action. Its record names the alert by beacon and origin, as ids differ between
/// consoles.
void act_on_alert(Transaction& to, const Settings& settings, Id alert_id, FieldMap record,
                  std::vector<Order> orders = {});
/// Posts what the alert owes to the centres, unless it is suppressed or this console stands by.
void catch_up_alert(Transaction& to, const Settings& settings, FactFinder& facts, Id alert_id);

}  // namespace sarlut::mcc
