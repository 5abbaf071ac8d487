// The four invariants of rules/life.hpp, over random histories of one beacon on a real database.
// SARLUT_HISTORIES sets how many, and SARLUT_FIRST_HISTORY the seed of the first.

#include <fmt/core.h>

#include <cstdlib>
#include <random>
#include <ranges>

#include "pipeline/mcc/store/alerts.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

/// Three centres, each with a square of ten degrees, and a neighbour for the rest of the world.
Settings three_squares() {
  Settings settings{.name = "MCC", .code = 7100, .countries = {710}};
  std::string features;
  for (int index = 0; index < 3; ++index) {
    const std::string name(1, static_cast<char>('A' + index));
    features +=
        fmt::format(R"({0}{{"type":"Feature","properties":{{"region":"{1}"}},"geometry":{{"type":"Polygon",)"
                    R"("coordinates":[[[{2},10],[{3},10],[{3},20],[{2},20],[{2},10]]]}}}})",
                    index == 0 ? "" : ",", name, 10 + 10 * index, 20 + 10 * index);
    settings.destinations.push_back({.name = name, .code = 7111 + index, .regions = {name}});
  }
  settings.destinations.push_back({.name = "ABROAD", .role = Role::mcc, .code = 3660, .nodal = true});
  settings.regions_geojson = R"({"type":"FeatureCollection","features":[)" + features + "]}";
  return settings;
}

/// A database that many histories use in turn. Each leaves nothing open or waiting.
struct World {
  World() { restart(); }
  void restart() {
    service.emplace(folder / "mcc.db", three_squares(), [this] { return now; });
  }

  test::ScratchFolder folder;
  UtcTime now = noon;
  std::optional<Service> service;
};

class History {
 public:
  History(World& world, unsigned seed)
      : world_(world),
        random_(seed),
        serial_(1 + static_cast<int>(seed % 16'000)),
        hex_id_(id_of(coded("ELT", 710, serial_))) {}

  void run() {
    const std::array<std::pair<void (History::*)(), double>, 14> steps{{{&History::detect, 10},
                                                                        {&History::repeat_detection, 1},
                                                                        {&History::acknowledge, 4},
                                                                        {&History::suppress_or_resume, 5},
                                                                        {&History::close, 2},
                                                                        {&History::forward_twice, 1},
                                                                        {&History::edit_event_form, 1},
                                                                        {&History::edit_registry, 3},
                                                                        {&History::schedule_test, 2},
                                                                        {&History::miss_passes, 1},
                                                                        {&History::switch_link, 2},
                                                                        {&History::wait, 2},
                                                                        {&History::restart, 0.5},
                                                                        {&History::look_at_screen, 2}}};
    const auto weights = steps | std::views::values;
    std::discrete_distribution<std::size_t> choice(weights.begin(), weights.end());
    for (int step = 6 + below(10); step > 0 && !testing::Test::HasFailure(); --step) {
      world_.now += 1min;
      (this->*steps.at(choice(random_)).first)();
      if (below(4) != 0) {
        service().timers.tick();
        deliver();
      }
      alerts_ = service().archive.alerts({.search = hex_id_}).items;
      check_centres();
    }
    finish();
  }

  std::string log;

 private:
  Service& service() { return *world_.service; }
  int below(std::size_t count) { return static_cast<int>(random_() % count); }
  /// Two places in A, one in each of B and C, and one abroad.
  Fix any_place() { return at(15, std::array{12, 17, 25, 35, 60}.at(below(5))); }
  std::int64_t messages_on_file() { return service().archive.messages(0, 0).total; }

  void take(const sit::Message& message, UtcTime time) {
    const bool in_test = time >= test_start_ && time <= test_end_;
    const bool none_open =
        std::ranges::none_of(alerts_, [](const Alert& alert) { return !alert.closed && !alert.test; });
    const bool is_latest = time > latest_time_;
    const bool sign_of_life = is_latest && (none_open || latest_in_test_);
    latest_in_test_ = is_latest ? in_test : latest_in_test_;
    latest_time_ = std::max(latest_time_, time);
    service().timers.settle();  // So that what goes out next is the detection's alone.
    const Receipt receipt = service().intake.ingest(message);
    ASSERT_EQ(receipt.error, "");
    const auto after = service().archive.alerts({.search = hex_id_}).items;
    const bool moved = std::ranges::any_of(after, [&](const Alert& alert) {
      const auto before = std::ranges::find(alerts_, alert.id, &Alert::id);
      return before == alerts_.end() || before->status != alert.status || before->ended != alert.ended;
    });
    if (!in_test && (receipt.messages_out > 0 || moved || sign_of_life)) {
      const auto listed =
          service().archive.alerts({.search = hex_id_, .open_only = true, .unacknowledged_only = true});
      EXPECT_THAT(listed.items, testing::Contains(testing::Field(&Alert::test, false))) << "invariant 1";
    }
  }

  void detect() {
    const auto after =
        std::chrono::floor<std::chrono::minutes>(world_.now - noon) - (below(4) == 0 ? 45min : 0min);
    const int kind = below(5);
    const std::string message =
        coded("ELT", 710, serial_, below(4) == 0 ? std::optional(any_place()) : std::nullopt);
    const Fix place = any_place();
    if (kind == 0) {
      taken_.emplace_back(heard(message, after), noon + after);
    } else if (kind == 1) {
      taken_.emplace_back(meo(message, place, after), noon + after);
    } else {
      taken_.emplace_back(pass(message, place, at(15, place.lon_deg + (below(2) == 0 ? 10 : 80)), after),
                          noon + after);
    }
    log += sit::write_message(taken_.back().first, sit::LineEnding::lf);
    take(taken_.back().first, taken_.back().second);
    world_.now += 25min * below(3);
  }

  void repeat_detection() {
    if (!taken_.empty()) {
      auto [message, time] = taken_.at(below(taken_.size()));
      sit::header_of(message).sender = 7102;
      log += "again " + sit::write_message(message, sit::LineEnding::lf);
      take(message, time);
    }
  }

  void look_at_screen() { screen_ = alerts_; }

  /// Does something to an alert on the screen, which may be out of date. `changed` says what must follow.
  void act(const char* what, const std::function<void(const Alert&)>& action,
           const std::function<bool(const Alert&)>& changed, bool needs_fresh_screen = false) {
    if (screen_.empty() || below(3) != 0) {
      look_at_screen();
    }
    if (screen_.empty()) {
      return;
    }
    const Alert seen = screen_.at(below(screen_.size()));
    log += fmt::format("{} {}\n", what, seen.id);
    const bool stale =
        needs_fresh_screen && std::ranges::find(alerts_, seen.id, &Alert::id)->news_count != seen.news_count;
    const auto states = [&] {
      return Reader(service().store)
          .tuples<Text>(
              "SELECT state FROM mcc_alerts JOIN mcc_tracks ON alert_id = id WHERE hex_id = ? AND id != ?",
              hex_id_, stale ? 0 : seen.id);
    };
    const auto before = states();
    if (stale) {
      EXPECT_THAT([&] { action(seen); }, refused("not on the screen")) << "invariant 3";
    } else {
      action(seen);
      EXPECT_TRUE(changed(service().archive.alert(seen.id).value())) << "invariant 3";
    }
    EXPECT_EQ(states(), before) << "invariant 3";
  }

  void acknowledge() {
    act(
        "acknowledge",
        [&](const Alert& seen) {
          service().desk.acknowledge({Seen{seen.id, seen.news_count}}, "ana");
        },
        [](const Alert& alert) { return alert.acknowledged_by == "ana"; }, true);
  }

  void suppress_or_resume() {
    bool wanted = false;
    act(
        "suppress or resume",
        [&](const Alert& seen) { service().desk.suppress(seen.id, wanted = !seen.suppressed, "why", "ana"); },
        [&](const Alert& alert) { return alert.suppressed == wanted; });
  }

  void close() {
    act(
        "close",
        [&](const Alert& seen) { service().desk.record_outcome(seen.id, {"A"}, "ana", seen.news_count); },
        [](const Alert& alert) { return alert.closed; }, true);
  }

  void forward_twice() {
    act(
        "forward",
        [&](const Alert& seen) {
          service().desk.forward(seen.id, "C", "ana");
          const std::int64_t once = messages_on_file();
          service().desk.forward(seen.id, "C", "ana");
          EXPECT_EQ(messages_on_file(), once) << "invariant 3";
        },
        [](const Alert& alert) { return std::ranges::count(alert.told, "C") == 1; });
  }

  void edit_event_form() {
    const FieldMap edit{{std::array{"place", "flag", "narrative"}.at(below(3)), std::to_string(random_())}};
    act(
        "event form",
        [&](const Alert& seen) {
          service().desk.save_event_form(seen.id, edit, "ana");
          event_forms_[seen.id][edit.begin()->first] = edit.begin()->second;
          EXPECT_EQ(store::event_form(Reader(service().store), seen.id), event_forms_[seen.id])
              << "invariant 4";
        },
        [](const Alert& /*alert*/) { return true; });
  }

  void edit_registry() {
    const std::string value = std::to_string(random_());
    const bool is_new = registered_.empty();
    log += "registry " + value + "\n";
    if (!is_new && below(5) == 0) {
      service().registry.cancel(hex_id_, "sold", "ana");
      registered_.clear();
      return;
    }
    const FieldMap edit = is_new ? FieldMap{{"owner", "ANA"}, {"phone", value}}
                                 : FieldMap{{below(2) == 0 ? "phone" : "colour", value}};
    service().registry.enter(is_new ? RegistryAction::add : RegistryAction::change, hex_id_, edit, "ana");
    for (const auto& [name, text] : edit) {
      registered_[name] = text;
    }
    EXPECT_EQ(service().registry.find(hex_id_).value().fields, registered_) << "invariant 4";
  }

  void schedule_test() {
    if (test_start_ == UtcTime()) {
      log += "test\n";
      test_start_ = world_.now;
      test_end_ = world_.now + 40min;
      service().desk.schedule_test(
          {0, "check", "on the ground", "hangar", "Ana", test_start_, test_end_, {hex_id_}, true}, "ana");
    }
  }

  /// As the timers do after the third pass without the beacon.
  void miss_passes() {
    commit(service(), [&](Transaction& to) {
      for (const Id id : store::open_alerts_silent_since(to, world_.now)) {
        log += fmt::format("end {}\n", id);
        act_on_alert(to, service().settings, id, signed_record(Action::end, to.now(), ""),
                     end_of_signal(store::load_alert(to, id), service().settings));
        ended_.insert(id);
      }
    });
  }

  void switch_link() {
    if (const std::string name(1, static_cast<char>('A' + below(3))); dead_links_.erase(name) == 0) {
      dead_links_.insert(name);
    }
  }

  void wait() {
    world_.now += below(4) == 0 ? 30h : 1h;
    log += "wait until " + format_utc(world_.now) + "\n";
  }

  void restart() { world_.restart(); }

  void deliver() {
    commit(service(), [&](Transaction& to) {
      for (const Destination& destination : service().settings.destinations) {
        for (auto letter = to.outbox().first_waiting(destination.name);
             letter && !dead_links_.contains(destination.name);
             letter = to.outbox().first_waiting(destination.name)) {
          to.outbox().mark_delivered(destination.name, letter->sequence);
        }
      }
    });
  }

  static bool names_place(const std::string& text, const char* label, const Fix& place) {
    const auto lon = std::lround(place.lon_deg);
    return text.find(fmt::format("{} - 15 00 N {} 00 E", label, lon)) != std::string::npos ||
           text.find(fmt::format("{} - 15 00 00 N {} 00 00 E", label, lon)) != std::string::npos;
  }

  /// `place` is the one in the centre's region, if the alert has any.
  void check_centre(const Alert& alert, const std::string& centre, const Fix* place) {
    const auto texts = Reader(service().store)
                           .rows<Text, Text>(
                               "SELECT o.text FROM mcc_events e CROSS JOIN mcc_messages m ON m.id = "
                               "message_id CROSS JOIN outbox o "
                               "ON destination = peer AND o.sequence = m.sequence "
                               "WHERE e.hex_id = ? AND alert_id = ? AND peer = ? AND o.delivered_ns NOT NULL "
                               "ORDER BY e.id DESC",
                               hex_id_, alert.id, centre);
    const auto last_with = [&](const char* words) {
      return std::ranges::find_if(texts,
                                  [&](const Text& text) { return text.find(words) != std::string::npos; });
    };
    SCOPED_TRACE(fmt::format("invariant 2, alert {} at {}", alert.id, centre));
    const auto last_alert = last_with("/185/");
    ASSERT_NE(last_alert, texts.end());
    const char* status = alert.status == Status::conflict ? "POSITION CONFLICT" : "INITIAL ALERT";
    EXPECT_THAT(*last_alert, HasSubstr(alert.resolved ? "POSITION RESOLVED" : status));
    if (place != nullptr) {
      EXPECT_TRUE(alert.resolved ? names_place(*last_alert, "RESOLVED", *place)
                                 : std::ranges::any_of(texts, [&](const Text& text) {
                                     return names_place(text, "", *place);
                                   }));
    }
    if (!alert.ended) {
      ended_.erase(alert.id);
      EXPECT_GT(last_with("END OF SIGNAL"), last_alert);
    } else if (ended_.contains(alert.id)) {
      EXPECT_NE(last_with("END OF SIGNAL"), texts.end());
    }
    const auto last_data = last_with("REGISTRY DATA OF");
    if (registered_.empty()) {
      EXPECT_LE(last_with("HAS BEEN CANCELLED"), last_data);
    }
    for (const auto& [name, value] : registered_) {
      ASSERT_NE(last_data, texts.end());
      EXPECT_THAT(*last_data, HasSubstr(value));
    }
  }

  void check_centres() {
    const Outstanding bar = service().archive.outstanding();
    EXPECT_EQ(bar.open_alerts, std::ranges::count(alerts_, false, &Alert::closed));
    for (const Alert& alert : alerts_) {
      if (!alert.ended) {
        ended_.erase(alert.id);
      }
      if (alert.owes_news || alert.owes_registry) {
        EXPECT_GT(bar.owing_alerts, 0) << "invariant 2";
        continue;
      }
      const std::vector<Fix> places = alert.resolved ? std::vector{*alert.resolved} : alert.positions;
      for (int index = 0; index < 3 && !alert.closed; ++index) {
        const std::string centre(1, static_cast<char>('A' + index));
        const auto place = std::ranges::find(
            places, index + 1, [](const Fix& fix) { return static_cast<int>(fix.lon_deg / 10); });
        if (std::ranges::count(alert.waiting, centre) > 0) {
          EXPECT_GT(bar.waiting_messages, 0) << "invariant 2";
        } else if (place != places.end() || places.empty()) {
          check_centre(alert, centre, places.empty() ? nullptr : &*place);
        }
      }
    }
  }

  /// Once messages flow and links work, the bar goes quiet and every centre is up to date.
  void finish() {
    dead_links_.clear();
    for (const Alert& alert : alerts_) {
      if (alert.suppressed) {
        service().desk.suppress(alert.id, false, "", "ana");
      }
    }
    service().timers.tick();
    deliver();
    alerts_ = service().archive.alerts({.search = hex_id_}).items;
    check_centres();
    const Outstanding bar = service().archive.outstanding();
    EXPECT_EQ(bar.owing_alerts + bar.waiting_messages, 0);
    for (const Alert& alert : alerts_) {
      if (!alert.closed) {
        service().desk.record_outcome(alert.id, {"A"}, "ana");
      }
    }
  }

  World& world_;
  std::mt19937 random_;
  int serial_;
  std::string hex_id_;
  std::vector<Alert> alerts_;  // As they were before the present step.
  std::vector<Alert> screen_;
  std::vector<std::pair<sit::Message, UtcTime>> taken_;
  UtcTime latest_time_;
  bool latest_in_test_ = false;
  UtcTime test_start_;
  UtcTime test_end_;
  FieldMap registered_;
  std::map<Id, FieldMap> event_forms_;
  std::set<Id> ended_;  // By passes, of which centres are told.
  std::set<std::string> dead_links_;
};

unsigned number_from_environment(const char* name, unsigned otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no thread changes the environment.
  return text != nullptr ? std::stoul(text) : otherwise;
}

TEST(Life, TheInvariantsHoldOverRandomHistories) {
  const unsigned first = number_from_environment("SARLUT_FIRST_HISTORY", 0);
  const unsigned count = number_from_environment("SARLUT_HISTORIES", 200);
  std::optional<World> world;
  for (unsigned seed = first; seed < first + count; ++seed) {
    if ((seed - first) % 200 == 0) {
      world.emplace();
    }
    History history(*world, seed);
    history.run();
    ASSERT_FALSE(HasFailure()) << "history " << seed << ":\n" << history.log;
  }
}

}  // namespace
}  // namespace sarlut::mcc::sample
