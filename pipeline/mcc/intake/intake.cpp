#include "pipeline/mcc/intake/intake.hpp"

#include <fmt/core.h>

#include <cmath>

#include "calibration/base/low_orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/mcc/dispatch/dispatch.hpp"
#include "pipeline/mcc/intake/reading.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/mcc/store/alarms.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/passes.hpp"
#include "pipeline/mcc/timers/timers.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

/// What one incoming message leads to.
class Consequences {
 public:
  Consequences(Transaction& to, const Settings& settings, FactFinder& facts, Id message_id)
      : to_(to), settings_(settings), facts_(facts), message_id_(message_id) {}

  void take(const sit::Salvage& read) {
    flaws_ = read.flaws;
    if (read.has_number) {
      check_number(read.header);
    }
    for (const sit::Message& message : read.parts) {
      take(message);
    }
  }

  void take(const sit::Message& message) {
    if (const auto* narrative = std::get_if<sit::Narrative>(&message)) {
      take_narrative(*narrative);
    }
    for (const Detection& detection : detections_of(message)) {
      if (detection.subject == Subject::interferer) {
        take({detection.time, detection.frequency_hz.value_or(0.0), detection.fixes});
      } else {
        take_detection(detection);
      }
    }
  }

  /// A source is reported once a day, and is persistent when three passes have found it (T6).
  void take(const Interference& interference) {
    constexpr double same_source_hz = 5000.0;
    std::vector<UtcTime> earlier;
    for (const auto& [time, lat_deg, lon_deg] : store::interference_near(
             to_, interference.frequency_hz, same_source_hz, interference.time - std::chrono::days(30))) {
      const Fix known{.lat_deg = lat_deg, .lon_deg = lon_deg};
      if (std::ranges::count(earlier, time) == 0 &&
          std::ranges::any_of(interference.positions, [&](const Fix& fix) {
            return distance_km(fix, known) <= settings_.match_km;
          })) {
        earlier.push_back(time);
      }
    }
    if (std::ranges::any_of(earlier, [&](UtcTime time) {
          return std::chrono::abs(time - interference.time) < longest_pass;
        })) {
      note("P10", "this interference is known already");
      return;
    }
    store::add_interference(to_, interference);
    const std::string what = fmt::format("interference at {:.4f} MHz", interference.frequency_hz / 1e6);
    note("T6", what);
    const auto day = [](UtcTime time) { return std::chrono::floor<std::chrono::days>(time); };
    if (std::ranges::count(earlier, day(interference.time), day) == 0) {
      send(interference_orders(interference, facts_.about(to_, "", interference.time)));
    }
    if (earlier.size() == 2) {
      const std::string& authority = settings_.spectrum_authority;
      store::add_alarm(to_, AlarmKind::interference,
                       fmt::format("{} persists near {:.2f}, {:.2f}; report it to {}", what,
                                   interference.positions.at(0).lat_deg, interference.positions.at(0).lon_deg,
                                   authority.empty() ? "the spectrum authority" : authority),
                       message_id_);
    }
  }

  std::vector<Order> orders;

 private:
  void send(std::vector<Order> more) { std::ranges::move(more, std::back_inserter(orders)); }

  void note(const char* rule, const std::string& text) {
    store::add_event(to_, {.rule = rule, .text = text}, "", message_id_);
  }

  void reply(const Destination& sender, const char* rule, const std::string& reason,
             const std::string& text) {
    orders.push_back({sender.name, rule, reason, sit::Narrative{.text = text}});
  }

  /// Each sender numbers its messages in sequence, so a gap means that some were lost (L2).
  void check_number(const sit::Header& header) {
    if (header.destination != settings_.code) {
      return;  // Its number counts the messages to another destination.
    }
    const std::string name = fmt::format("last from {:04}", header.sender);
    const auto last = static_cast<int>(parse_integer(store::variable(to_, name)).value_or(0));
    const int ahead = (header.number - last + sit::last_message_number) % sit::last_message_number;
    constexpr int longest_gap = 1000;
    const bool late = ahead == 0 || ahead > sit::last_message_number - longest_gap;
    if (last != 0 && late && header.number != 1) {
      return;
    }
    store::set_variable(to_, name, std::to_string(header.number));
    const bool restarted = header.number == 1 && ahead > longest_gap;
    if (last == 0 || ahead <= 1 || restarted) {
      return;
    }
    const std::string range = fmt::format("{:05}-{:05}", sit::next_message_number(last),
                                          header.number == 1 ? sit::last_message_number : header.number - 1);
    store::add_alarm(to_, AlarmKind::gap,
                     fmt::format("messages {} from {:04} have not come", range, header.sender), message_id_);
    const Destination* sender = settings_.destination(header.sender);
    if (sender != nullptr && ahead <= longest_gap) {
      reply(*sender, "L2", "its messages have a gap", "RESEND " + range);
    }
  }

  /// Returns whether the line is a request that has been answered.
  bool answer(const Destination& sender, std::string_view line) {
    const std::string_view verb = line.substr(0, line.find(' '));
    const std::string_view rest = line.substr(verb.size());
    if (verb == "RESEND") {
      const auto ends = split(rest, '-');
      const auto number = [](std::string_view text) {
        return static_cast<int>(std::clamp<std::int64_t>(parse_integer(text).value_or(0), 0, 100'000));
      };
      send(repeats_of(to_, sender, number(ends.front()), number(ends.back())));
    } else if (verb == "DECODE") {
      reply(sender, "R13", "it asks for a message to be decoded", decoded_text(rest));
    } else if (verb == "PLACE") {
      const auto parts = split(rest, ',');
      const Fix place{.lat_deg = parse_number(parts.front()).value_or(999),
                      .lon_deg = parse_number(parts.back()).value_or(999)};
      if (parts.size() != 2 || !is_on_earth(place)) {
        return false;
      }
      reply(sender, "R14", "it asks for a place in words",
            fmt::format("{:.4f}, {:.4f}: {}", place.lat_deg, place.lon_deg,
                        facts_.geography().in_words(place, sender.language)));
    } else {
      return line == link_check_text;
    }
    return true;
  }

  void take_narrative(const sit::Narrative& narrative) {
    const sit::Header& header = narrative.header;
    const Destination* sender = settings_.destination(header.sender);
    const std::string what = fmt::format(
        "SIT {} from {}", header.sit, sender != nullptr ? sender->name : fmt::format("{:04}", header.sender));
    store::add_event(to_, {.text = what}, narrative.hex_id, message_id_);
    std::string trouble;
    try {
      const std::string_view text = trim(narrative.text);
      if (sender != nullptr && header.sit == sit::free_text && text.find('\n') == std::string_view::npos &&
          answer(*sender, text)) {
        return;
      }
    } catch (const std::invalid_argument& error) {
      trouble = fmt::format(" ({})", error.what());
    }
    store::add_alarm(to_, AlarmKind::narrative, fmt::format("{} waits to be read{}", what, trouble),
                     message_id_);
    if (const auto id = header.sit == sit::registry_data ? store::latest_open_alert(to_, narrative.hex_id)
                                                         : std::nullopt) {
      AlertState state = store::load_alert(to_, *id);
      std::vector<Order> passed_on = pass_on_registry_data(state, narrative, settings_);
      store::save_alert(to_, state);
      send(about(state.alert, std::move(passed_on)));
    }
  }

  std::vector<AlertState> recent_alerts(const Detection& detection) {
    const std::chrono::seconds span(std::lround(settings_.forget_after_h * 3600.0));
    std::vector<AlertState> recent;
    for (const Id id :
         store::alerts_heard(to_, detection.hex_id, detection.time - span, detection.time + span)) {
      recent.push_back(store::load_alert(to_, id));
    }
    return recent;
  }

  void take_detection(const Detection& detection) {
    const Facts facts = facts_.about(to_, detection.hex_id, detection.time);
    Decision decision = decide(alert_for(recent_alerts(detection), detection, facts), detection, facts);
    if (decision.state) {
      if (decision.state->alert.id == 0) {
        decision.state->origin = digest_of(decision.state->latest);
      }
      if (!flaws_.empty()) {
        decision.state->alert.flaws = flaws_;
      }
      store::save_alert(to_, *decision.state);
      send(about(decision.state->alert, std::move(decision.orders)));
    }
    const Id alert_id = decision.state ? decision.state->alert.id : 0;
    store::add_event(to_,
                     {.alert_id = alert_id,
                      .rule = decision.rule,
                      .text = fmt::format("heard at {} by {} at LUT {:04}: {}", minute_text(detection.time),
                                          detection.is_meo() ? "MEOSAR" : satellite_text(detection.satellite),
                                          detection.source, decision.text)},
                     detection.hex_id, message_id_);
    for (const std::string& flaw : flaws_) {
      store::add_event(to_, {.alert_id = alert_id, .text = "a fault in the message: " + flaw},
                       detection.hex_id);
    }
    if (!decision.alarm.empty()) {
      store::add_alarm(to_, AlarmKind::routing, decision.alarm, message_id_);
    }
    infer_pass(detection);
  }

  /// A solution from local data shows that its station tracked the pass.
  void infer_pass(const Detection& detection) {
    const auto* doppler = std::get_if<sit::DopplerAlert>(&detection.single);
    const Lut* lut = settings_.lut(detection.source);
    if (doppler == nullptr || !doppler->solutions.front().local_mode || lut == nullptr || !lut->site) {
      return;
    }
    for (const calibration::Satellite& satellite : calibration::known_satellites()) {
      if (satellite.sarsat_id == detection.satellite) {
        note_pass(to_, facts_, satellite.norad_id, *lut->site, detection.time - longest_pass,
                  detection.time + longest_pass);
      }
    }
  }

  Transaction& to_;
  const Settings& settings_;
  FactFinder& facts_;
  Id message_id_;
  std::vector<std::string> flaws_;
};

/// The AFTN's receipt for a message of priority SS is the one line `R ddhhmm ORIGINATOR` (L1).
bool is_aftn_receipt(std::string_view text, const Settings& settings) {
  return !settings.aftn.empty() && text.find('/') == std::string_view::npos &&
         std::ranges::any_of(split(text, '\n'), [&](std::string_view line) {
           return line.size() == 17 && line.starts_with("R ") && line.ends_with(settings.aftn);
         });
}

}  // namespace

std::vector<Incoming> split_incoming(std::string_view bytes, const std::string& from) {
  const std::string text = clean_text(bytes);
  const std::vector<std::string_view> messages = sit::split_messages(text);
  std::vector<Incoming> all;
  all.reserve(messages.size());
  for (const std::string_view message : messages) {
    all.push_back({std::string(message),
                   messages.size() == 1 ? from : fmt::format("{}, message {}", from, all.size() + 1)});
  }
  return all;
}

Receipt Intake::ingest(Transaction& to, const Incoming& incoming, Source source) {
  const std::string text = clean_text(std::string_view(incoming.text).substr(0, sit::largest_text_bytes + 1));
  const std::string key = digest_of(text);
  const std::string from = plain_text(incoming.from.substr(0, 500));
  Receipt receipt;
  const bool is_receipt = is_aftn_receipt(text, settings_);
  const sit::Salvage read =
      is_receipt
          ? sit::Salvage()
          : read_for_rescue(incoming.text.size() > sit::largest_text_bytes ? incoming.text : text, to.now());
  receipt.error = read.loss;
  const sit::Header header = read.parts.empty() ? sit::Header{.number = 0, .sit = 0} : read.header;
  const std::optional<Id> message_id = store::add_received(to, from, header, key, text);
  if (!message_id) {
    receipt.seen_before = true;
    return receipt;
  }
  // The console on duty records every input, with the numbers that it gave. The other passes on only what
  // came to it alone.
  const bool tell_other = source == Source::local || !store::standing_by(to);
  const FieldMap record =
      tell_other ? record_of(Action::input, {{"text", text}, {"from", from}}) : FieldMap();
  // One message that the rules cannot handle must not block those behind it.
  const auto failure = to.attempt([&] {
    Consequences consequences(to, settings_, facts_, *message_id);
    consequences.take(read);
    for (Order& order : consequences.orders) {
      order.may_repeat = source == Source::other_console;
    }
    dispatch(to, settings_, key, record, consequences.orders);
    receipt.messages_out = static_cast<int>(consequences.orders.size());
  });
  receipt.error = failure.value_or(receipt.error);
  if (is_receipt) {
    store::add_event(to, {.rule = "L1", .text = "an AFTN station acknowledges a message"}, "", *message_id);
  } else if (!receipt.error.empty()) {
    store::add_alarm(to, AlarmKind::unreadable, fmt::format("{}: {}", from, receipt.error), *message_id);
  }
  return receipt;
}

std::vector<Receipt> Intake::ingest(std::span<const Incoming> batch) {
  Transaction to(store_);
  std::vector<Receipt> receipts;
  for (const Incoming& incoming : batch) {
    receipts.push_back(ingest(to, incoming, Source::local));
  }
  to.commit();
  return receipts;
}

Receipt Intake::ingest(const Incoming& incoming) { return ingest(std::span(&incoming, 1)).front(); }

Receipt Intake::ingest(const sit::Message& message) {
  return ingest(Incoming{sit::write_message(message), "this station"});
}

void Intake::report_interference(const Interference& interference) {
  Transaction to(store_);
  Consequences consequences(to, settings_, facts_, 0);
  consequences.take(interference);
  dispatch(to, settings_,
           digest_of(time_field(interference.time) + std::to_string(interference.frequency_hz)),
           record_of(Action::send), consequences.orders);
  to.commit();
}

}  // namespace sarlut::mcc
