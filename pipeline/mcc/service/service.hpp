#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>

#include "calibration/orbits/orbit_catalogue.hpp"
#include "pipeline/mcc/model/records.hpp"
#include "pipeline/mcc/model/settings.hpp"

namespace sarlut::mcc {

class Core;

inline constexpr std::size_t largest_registry_bytes = std::size_t{32} << 20U;

struct Incoming {
  std::string text;
  std::string from;  ///< A file's name, or the like.
};

/// The messages in a file's bytes, however it was saved.
[[nodiscard]] std::vector<Incoming> split_incoming(std::string_view bytes, const std::string& from);

struct Receipt {
  std::string error;  ///< `line N: cause`, if it could not be read. It is kept all the same.
  bool seen_before = false;
  int messages_out = 0;
};

/// The MCC on its database. Any thread may call it, and other processes may use the same file. A call that
/// changes something has reached the disk when it returns, whole or not at all, with `who` on record.
/// Messages wait in the outbox for an Exchange to deliver them.
///
/// A request that makes no sense throws std::invalid_argument with a sentence for the operator, and a fault
/// of storage throws drivers::FileError.
class Service {
 public:
  using Clock = std::function<UtcTime()>;

  /// Without a clock it uses the system's.
  Service(const std::filesystem::path& database, Settings settings, Clock clock = {});
  ~Service();

  [[nodiscard]] const Settings& settings() const;
  /// Other components may keep tables of their own there, through connections of their own.
  [[nodiscard]] const std::filesystem::path& database_path() const;

  // From stations and other MCCs.
  Receipt ingest(const Incoming& incoming);
  Receipt ingest(const sit::Message& message);
  /// In one transaction, which is faster.
  std::vector<Receipt> ingest(std::span<const Incoming> batch);
  void report_interference(const Interference& interference);
  /// A station has followed a low satellite. Three such passes without a beacon end its alert.
  void pass_tracked(int norad_id, const Site& station, UtcTime from, UtcTime until);
  /// Replaces those of the settings.
  void set_orbits(calibration::OrbitCatalogue orbits);
  /// Does what is due by the clock: ends of signals, and link checks. An Exchange calls it.
  void tick();

  /// Grows with each change.
  [[nodiscard]] std::uint64_t revision() const;
  /// Returns the revision as soon as it differs from `known`, or when the time is up.
  [[nodiscard]] std::uint64_t wait_for_change(std::uint64_t known, double timeout_s) const;

  // Lists have the latest first.
  [[nodiscard]] Page<Alert> alerts(const AlertQuery& query) const;
  [[nodiscard]] std::optional<Alert> alert(std::int64_t alert_id) const;
  /// `hex_id` as people type it.
  [[nodiscard]] Story story(std::string_view hex_id) const;
  /// Every event, of any alert or none.
  [[nodiscard]] Page<LogEntry> events(std::int64_t offset, std::int64_t limit) const;
  [[nodiscard]] Page<StoredMessage> messages(std::int64_t offset, std::int64_t limit) const;
  [[nodiscard]] std::optional<StoredMessage> message(std::int64_t message_id) const;
  [[nodiscard]] Page<Alarm> alarms(bool unacknowledged_only, std::int64_t offset, std::int64_t limit) const;
  [[nodiscard]] std::vector<LinkStatus> links() const;
  /// The other console of a pair is on duty, and this one sends nothing.
  [[nodiscard]] bool standing_by() const;
  /// Such as `50NM south of Parnaíba, PI, Brazil`, then the region and whether it is at sea.
  [[nodiscard]] std::string describe_place(double lat_deg, double lon_deg) const;

  // The operator's actions.
  void acknowledge(std::int64_t alert_id, const std::string& who);
  void acknowledge_alarm(std::int64_t alarm_id, const std::string& who);
  /// Adds an operator's remark to the alert's story.
  void annotate(std::int64_t alert_id, const std::string& text, const std::string& who);
  /// Sends the alert as it stands. The destination follows it from then on.
  void forward(std::int64_t alert_id, const std::string& destination, const std::string& who);
  /// Sends messages `first` to `last` again under new numbers, marked as repeats.
  void resend(const std::string& destination, int first, int last, const std::string& who);
  /// Stops or resumes the alert's messages. Its detections are still kept.
  void suppress(std::int64_t alert_id, bool suppressed, const std::string& reason, const std::string& who);
  /// SIT 915 or 605. With no destinations, a 915 goes to every centre and a 605 to every MCC.
  void send_narrative(int sit_number, const std::vector<std::string>& destinations, const std::string& text,
                      const std::string& who);
  std::int64_t schedule_test(BeaconTest test, const std::string& who);
  void cancel_test(std::int64_t test_id, const std::string& who);
  /// Those that have not ended, by their start.
  [[nodiscard]] std::vector<BeaconTest> tests() const;

  // The registry. Fields are checked against what the hex ID says.
  /// `action` is `new`, `owner` (a new owner: the fields replace all earlier ones) or `change` (the fields
  /// given replace their earlier values).
  void register_beacon(const std::string& action, std::string_view hex_id, const Form& fields,
                       const std::string& who);
  void cancel_registration(std::string_view hex_id, const std::string& reason, const std::string& who);
  /// All or nothing. `csv` is the file's bytes.
  ImportResult import_registry(std::string_view csv, const std::string& who);
  /// Empty also for a cancelled one.
  [[nodiscard]] std::optional<Registration> registration(std::string_view hex_id) const;
  [[nodiscard]] std::vector<Registration> registration_history(std::string_view hex_id) const;
  /// Those in force with `search` in the hex ID or a field, by hex ID.
  [[nodiscard]] Page<Registration> registrations(const std::string& search, std::int64_t offset,
                                                 std::int64_t limit) const;

  // Inquiries and reports. Days and months are those of UTC.
  /// Closes the alert. A second call corrects the first.
  void record_outcome(std::int64_t alert_id, Outcome outcome, const std::string& who);
  [[nodiscard]] std::optional<Outcome> outcome(std::int64_t alert_id) const;
  /// `day` is `2026-04-27`. An empty `centre` stands for all.
  [[nodiscard]] Report daily_report(const std::string& day, const std::string& centre) const;
  /// `month` is `2026-04`.
  [[nodiscard]] Report monthly_report(const std::string& month) const;
  /// The fields of `event_report_fields`: what the MCC knows, overlaid with what was saved.
  [[nodiscard]] Form event_form(std::int64_t alert_id) const;
  void save_event_form(std::int64_t alert_id, const Form& fields, const std::string& who);
  [[nodiscard]] Report event_report(std::int64_t alert_id) const;

  /// For the Exchange.
  [[nodiscard]] Core& core() const { return *core_; }

 private:
  std::unique_ptr<Core> core_;
};

[[nodiscard]] std::span<const FormField> registration_fields();
[[nodiscard]] std::span<const FormField> event_report_fields();

/// With a byte-order mark, and no cell that a spreadsheet would run.
[[nodiscard]] std::string to_csv(const Report& report);
/// A whole page, for printing.
[[nodiscard]] std::string to_html(const Report& report);

[[nodiscard]] std::string_view to_string(Status status);
[[nodiscard]] std::string_view to_string(Notice notice);
[[nodiscard]] std::string_view to_string(FixKind kind);
[[nodiscard]] std::string_view to_string(Role role);

}  // namespace sarlut::mcc
