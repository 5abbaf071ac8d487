#pragma once

#include <condition_variable>
#include <mutex>

#include "drivers/store/outbox.hpp"
#include "pipeline/mcc/rules/rules.hpp"
#include "pipeline/mcc/service/service.hpp"
#include "pipeline/mcc/store/codec.hpp"

namespace sarlut::calibration {
class NextPassFinder;
}

namespace sarlut::mcc {

/// An order, and the alert that it is about.
struct Outgoing {
  Order order;
  std::int64_t alert_id = 0;
  std::string hex_id;
  std::int64_t repeats = 0;  ///< The sequence number under which it was posted before.
  bool may_repeat = false;   ///< The other console may have sent it, under a number that we do not know.
};

[[nodiscard]] constexpr int number_of(std::int64_t sequence) {
  return sequence == 0 ? 0 : static_cast<int>((sequence - 1) % sit::last_message_number + 1);
}

[[nodiscard]] std::string digest_of(std::string_view text);
[[nodiscard]] std::string time_field(UtcTime time);
[[nodiscard]] UtcTime time_in(const Form& form, const std::string& name);
/// A user's text as it is stored: valid UTF-8 on one line. Throws std::invalid_argument, with `name`, if it
/// is longer than `longest` bytes.
[[nodiscard]] std::string checked_text(std::string_view text, std::string_view name, std::size_t longest);

/// What the parts of the Service share.
///
/// Threads: everything but `settings`, `read` and the revision belongs to the thread that holds a Change.
/// Queries have a connection of their own, so that a slow one holds up no alert.
class Core {
 public:
  /// The lock and a transaction.
  class Change {
   public:
    explicit Change(Core& core) : core_(core), lock_(core.write_mutex_), transaction_(core.database) {}
    void commit();

   private:
    Core& core_;
    std::unique_lock<std::mutex> lock_;
    drivers::sqlite::Transaction transaction_;
  };

  Core(const std::filesystem::path& path, Settings mcc_settings, Service::Clock clock);
  ~Core();

  /// Calls `query` with the connection for reading.
  auto read(const auto& query) {
    const std::lock_guard lock(read_mutex_);
    return query(*reader_);
  }

  [[nodiscard]] Facts facts(const std::string& hex_id, UtcTime time);
  void set_orbits(calibration::OrbitCatalogue catalogue);

  /// Throws std::invalid_argument if there is none.
  [[nodiscard]] static Track track(drivers::sqlite::Database& from, std::int64_t alert_id);
  /// Gives a new one its id.
  void save(Track& track);
  void note(const LogEntry& event, const std::string& hex_id, std::int64_t message_id = 0);
  void alarm(const std::string& kind, const std::string& text, std::int64_t message_id = 0);
  /// The same for a thread that holds no Change. If even that fails, the text is lost.
  void raise(const std::string& kind, const std::string& text) noexcept;

  [[nodiscard]] static std::string state(drivers::sqlite::Database& from, const std::string& name);
  void set_state(const std::string& name, const std::string& value);
  [[nodiscard]] bool standing_by() { return state(database, "standing_by") == "1"; }

  /// Ends an operation: posts its messages, or holds them while standing by, and tells the other console by
  /// `record`, unless that is empty. `key` names the operation on both consoles.
  void settle(const std::string& key, Form record, const std::vector<Outgoing>& outgoing);
  /// The same for an operation that happens on this console alone.
  void settle(Form record, const std::vector<Outgoing>& outgoing = {});
  void hold(const std::string& key, const std::string& stamp, const Outgoing& outgoing);
  /// Stores a message that was numbered here or on the other console. `text` is empty for the first.
  void keep_sent(const Outgoing& outgoing, const std::string& key, std::int64_t sequence,
                 const std::optional<std::string>& text, const std::string& who);

  void touch();
  /// Touches if another connection has written.
  void look_for_other_writers();
  [[nodiscard]] std::uint64_t wait_for_change(std::uint64_t known, double timeout_s);
  /// Called after each commit, with each destination that has new letters.
  void on_posted(std::function<void(const std::string&)> listener);

  const Settings settings;
  const Service::Clock now;
  const UtcTime started;
  drivers::sqlite::Database database;
  drivers::outbox::Outbox outbox;
  Geography geography;
  calibration::OrbitCatalogue orbits;
  UtcTime last_sweep;

 private:
  /// Returns what the other console must know of the letter.
  Form post(const Outgoing& outgoing, const std::string& key, const std::string& who);
  [[nodiscard]] std::optional<NextPass> next_pass(const Fix& place, UtcTime after);

  std::mutex write_mutex_;
  std::vector<std::pair<const Lut*, std::unique_ptr<calibration::NextPassFinder>>> finders_;
  std::vector<std::string> posted_to_;
  std::function<void(const std::string&)> listener_;
  std::int64_t data_version_ = 0;

  std::mutex read_mutex_;
  std::unique_ptr<drivers::sqlite::Database> reader_;

  std::mutex revision_mutex_;
  std::condition_variable revised_;
  std::uint64_t revision_ = 1;
};

// Each of these needs a Change.

enum class Source {
  local,
  stream,  ///< Which the other console reads too.
  other_console,
};

Receipt take_input(Core& core, const Incoming& incoming, Source source);
/// Carries out an operator's action that `record` describes, on either console.
void apply_action(Core& core, const Form& record);
void apply_registration(Core& core, const Form& record);
[[nodiscard]] std::vector<Outgoing> repeats_of(Core& core, const Destination& destination, int first,
                                               int last);
/// To every destination with one of the roles that `sit_number` is for.
[[nodiscard]] std::vector<Outgoing> to_everyone(const Settings& settings, int sit_number,
                                                const std::string& text, const char* rule,
                                                const std::string& reason);
void note_pass(Core& core, int norad_id, const Site& station, UtcTime from, UtcTime until);
/// Returns whether it changed anything.
bool end_signals(Core& core);

[[nodiscard]] std::optional<Registration> find_registration(drivers::sqlite::Database& from,
                                                            const std::string& hex_id);
[[nodiscard]] std::optional<BeaconTest> find_test(drivers::sqlite::Database& from, const std::string& hex_id,
                                                  UtcTime time);
/// Throws std::invalid_argument unless it is an identity whose position bits have their defaults.
[[nodiscard]] beacon::Decoded checked_identity(std::string_view typed);
/// Throws std::invalid_argument, with the names that there are.
[[nodiscard]] const Destination& named_destination(const Settings& settings, std::string_view name);
/// A record of an action on an alert, which names it in a way that holds on both consoles.
[[nodiscard]] Form action_record(Core& core, const char* action, std::int64_t alert_id,
                                 const std::string& who);

}  // namespace sarlut::mcc
