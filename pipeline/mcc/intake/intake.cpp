// From a message's text to the rules, and from their decisions to the database.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/mcc/store/store.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

std::string with_plain_lines(std::string_view bytes) {
  std::string single_returns;
  for (const char byte : bytes) {
    if (byte == '\n' && single_returns.ends_with("\r\r")) {
      single_returns.pop_back();
    }
    single_returns += byte;
  }
  return clean_text(single_returns);
}

/// What one incoming message leads to.
class Intake {
 public:
  Intake(Core& core, std::int64_t message_id) : core_(core), message_id_(message_id) {}

  void take(const sit::Message& message) {
    const sit::Header& header = sit::header_of(message);
    check_number(header);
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

  /// T6. A source is reported once a day, and is persistent when three passes have found it.
  void take(const Interference& interference) {
    constexpr double same_source_hz = 5000.0;
    std::vector<UtcTime> earlier;
    for (auto row = core_.database.query("SELECT time_ns, lat_deg, lon_deg FROM mcc_interference WHERE "
                                         "time_ns > ? AND abs(frequency_hz - ?) < ?",
                                         interference.time - std::chrono::days(30), interference.frequency_hz,
                                         same_source_hz);
         row.step();) {
      const Fix known{.lat_deg = row.get<double>(1), .lon_deg = row.get<double>(2)};
      if (std::ranges::count(earlier, row.get<UtcTime>(0)) == 0 &&
          std::ranges::any_of(interference.positions, [&](const Fix& fix) {
            return distance_km(fix, known) <= core_.settings.match_km;
          })) {
        earlier.push_back(row.get<UtcTime>(0));
      }
    }
    if (std::ranges::any_of(earlier, [&](UtcTime time) {
          return std::chrono::abs(time - interference.time) < std::chrono::minutes(20);
        })) {
      note("P10", "this interference is known already");
      return;
    }
    for (const Fix& fix : interference.positions) {
      core_.database.run("INSERT INTO mcc_interference VALUES (?, ?, ?, ?)", interference.time,
                         interference.frequency_hz, fix.lat_deg, fix.lon_deg);
    }
    const std::string what = fmt::format("interference at {:.4f} MHz", interference.frequency_hz / 1e6);
    note("T6", what);
    const auto day = [](UtcTime time) { return std::chrono::floor<std::chrono::days>(time); };
    if (std::ranges::count(earlier, day(interference.time), day) == 0) {
      for (Order& order : interference_orders(interference, core_.facts("", interference.time))) {
        outgoing.push_back({std::move(order)});
      }
    }
    if (earlier.size() == 2) {
      const std::string& authority = core_.settings.spectrum_authority;
      core_.alarm("interference",
                  fmt::format("{} persists near {:.2f}, {:.2f}; report it to {}", what,
                              interference.positions.at(0).lat_deg, interference.positions.at(0).lon_deg,
                              authority.empty() ? "the spectrum authority" : authority),
                  message_id_);
    }
  }

  std::vector<Outgoing> outgoing;

 private:
  void note(const char* rule, const std::string& text) {
    core_.note({.rule = rule, .text = text}, "", message_id_);
  }

  void reply(const Destination& sender, const char* rule, const std::string& reason,
             const std::string& text) {
    outgoing.push_back({{sender.name, rule, reason, sit::Narrative{.text = text}}});
  }

  /// L2.
  void check_number(const sit::Header& header) {
    if (header.destination != core_.settings.code) {
      return;  // It is numbered in another's series.
    }
    const std::string name = fmt::format("last from {:04}", header.sender);
    const auto last = static_cast<int>(parse_integer(Core::state(core_.database, name)).value_or(0));
    const int ahead = (header.number - last + sit::last_message_number) % sit::last_message_number;
    constexpr int longest_gap = 1000;
    const bool late = ahead == 0 || ahead > sit::last_message_number - longest_gap;
    if (last != 0 && late && header.number != 1) {
      return;
    }
    core_.set_state(name, std::to_string(header.number));
    const bool restarted = header.number == 1 && ahead > longest_gap;
    if (last == 0 || ahead <= 1 || restarted) {
      return;
    }
    const std::string range = fmt::format("{:05}-{:05}", sit::next_message_number(last),
                                          header.number == 1 ? sit::last_message_number : header.number - 1);
    core_.alarm("gap", fmt::format("messages {} from {:04} have not come", range, header.sender),
                message_id_);
    const Destination* sender = core_.settings.destination(header.sender);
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
      std::ranges::move(repeats_of(core_, sender, number(ends.front()), number(ends.back())),
                        std::back_inserter(outgoing));
    } else if (verb == "DECODE") {
      reply(sender, "R13", "it asks for a message to be decoded", decoded_text(rest));
    } else if (verb == "PLACE") {
      const auto parts = split(rest, ',');
      const Fix place{.lat_deg = parse_number(parts.front()).value_or(999),
                      .lon_deg = parse_number(parts.back()).value_or(999)};
      if (parts.size() != 2 || std::abs(place.lat_deg) > 90.0 || std::abs(place.lon_deg) > 180.0) {
        return false;
      }
      reply(sender, "R14", "it asks for a place in words",
            fmt::format("{:.4f}, {:.4f}: {}", place.lat_deg, place.lon_deg,
                        core_.geography.in_words(place, sender.language)));
    } else {
      return line == "LINK CHECK. NO REPLY IS NEEDED";
    }
    return true;
  }

  void take_narrative(const sit::Narrative& narrative) {
    const sit::Header& header = narrative.header;
    const Destination* sender = core_.settings.destination(header.sender);
    const std::string what = fmt::format(
        "SIT {} from {}", header.sit, sender != nullptr ? sender->name : fmt::format("{:04}", header.sender));
    core_.note({.text = what}, narrative.hex_id, message_id_);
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
    core_.alarm("narrative", fmt::format("{} waits to be read{}", what, trouble), message_id_);
    if (header.sit == sit::registry_data) {
      pass_on_registry_data(narrative);
    }
  }

  /// R6, from another country's registry.
  void pass_on_registry_data(const sit::Narrative& narrative) {
    const auto alert_id = core_.database.value<std::int64_t>(
        "SELECT max(id) FROM mcc_alerts WHERE hex_id BETWEEN ?1 AND ?1 || 'G' AND NOT closed",
        narrative.hex_id);
    const Alert alert = alert_id ? Core::track(core_.database, *alert_id).alert : Alert();
    for (const std::string& name : alert.told) {
      const Destination* destination = core_.settings.destination(name);
      if (destination != nullptr && destination->role != Role::mcc && !alert.suppressed) {
        const std::string text = fmt::format("HEX ID: {}\nFROM MCC {:04}:\n{:.15000}", alert.hex_id,
                                             narrative.header.sender, narrative.text);
        outgoing.push_back({{name, "R6", "registry data from abroad", sit::Narrative{.text = text}},
                            alert.id,
                            alert.hex_id});
      }
    }
  }

  std::optional<Track> track_for(const Detection& detection) {
    const std::chrono::seconds span(std::lround(core_.settings.forget_after_h * 3600.0));
    for (auto row = core_.database.query(
             "SELECT id FROM mcc_alerts WHERE hex_id = ? AND last_ns >= ? AND first_ns <= ? ORDER BY id DESC",
             detection.hex_id, detection.time - span, detection.time + span);
         row.step();) {
      if (Track track = Core::track(core_.database, row.get<std::int64_t>(0));
          belongs_to(track.alert, detection, core_.settings)) {
        return track;
      }
    }
    return std::nullopt;
  }

  void take_detection(const Detection& detection) {
    Decision decision =
        decide(track_for(detection), detection, core_.facts(detection.hex_id, detection.time));
    if (decision.track) {
      core_.save(*decision.track);
    }
    const std::int64_t alert_id = decision.track ? decision.track->alert.id : 0;
    core_.note({.alert_id = alert_id,
                .rule = decision.rule,
                .text = fmt::format("heard at {} by {} at LUT {:04}: {}", minute_text(detection.time),
                                    detection.is_meo() ? "MEOSAR" : satellite_text(detection.satellite),
                                    detection.source, decision.text)},
               detection.hex_id, message_id_);
    if (!decision.alarm.empty()) {
      core_.alarm("routing", decision.alarm, message_id_);
    }
    for (Order& order : decision.orders) {
      outgoing.push_back({std::move(order), alert_id, detection.hex_id});
    }
    infer_pass(detection);
  }

  /// A solution from local data shows that its station tracked the pass.
  void infer_pass(const Detection& detection) {
    const auto* doppler = std::get_if<sit::DopplerAlert>(&detection.single);
    const Lut* lut = core_.settings.lut(detection.source);
    if (doppler == nullptr || !doppler->solutions.front().local_mode || lut == nullptr || !lut->site) {
      return;
    }
    constexpr std::chrono::minutes longest_pass{20};
    for (const calibration::Satellite& satellite : calibration::known_satellites()) {
      if (satellite.sarsat_id == detection.satellite) {
        note_pass(core_, satellite.norad_id, *lut->site, detection.time - longest_pass,
                  detection.time + longest_pass);
      }
    }
  }

  Core& core_;
  std::int64_t message_id_;
};

/// L1: the AFTN's receipt for a message of priority SS is the one line `R ddhhmm ORIGINATOR`.
bool is_aftn_receipt(std::string_view text, const Settings& settings) {
  return !settings.aftn.empty() && text.find('/') == std::string_view::npos &&
         std::ranges::any_of(split(text, '\n'), [&](std::string_view line) {
           return line.size() == 17 && line.starts_with("R ") && line.ends_with(settings.aftn);
         });
}

}  // namespace

std::vector<Incoming> split_incoming(std::string_view bytes, const std::string& from) {
  const std::string text = with_plain_lines(bytes);
  const std::vector<std::string_view> messages = sit::split_messages(text);
  std::vector<Incoming> all;
  all.reserve(messages.size());
  for (const std::string_view message : messages) {
    all.push_back({std::string(message),
                   messages.size() == 1 ? from : fmt::format("{}, message {}", from, all.size() + 1)});
  }
  return all;
}

Receipt take_input(Core& core, const Incoming& incoming, Source source) {
  drivers::sqlite::Database& database = core.database;
  const std::string text =
      with_plain_lines(std::string_view(incoming.text).substr(0, sit::largest_text_bytes + 1));
  const std::string key = digest_of(text);
  const std::string from = plain_text(incoming.from.substr(0, 500));
  Receipt receipt;
  std::optional<sit::Message> message;
  const bool is_receipt = is_aftn_receipt(text, core.settings);
  try {
    if (!is_receipt) {
      message = sit::read_message(incoming.text.size() > sit::largest_text_bytes ? incoming.text : text);
    }
  } catch (const sit::ReadError& error) {
    receipt.error = error.what();
  }
  receipt.seen_before =
      database.value<int>("SELECT 1 FROM mcc_messages WHERE outgoing = 0 AND key = ? AND text = ?", key, text)
          .has_value();
  if (receipt.seen_before) {
    return receipt;
  }
  const sit::Header header = message ? sit::header_of(*message) : sit::Header{.number = 0, .sit = 0};
  database.run(
      "INSERT INTO mcc_messages (outgoing, peer, sit, number, repeat_of, time_ns, key, text) VALUES (0, ?, "
      "?, ?, ?, ?, ?, ?)",
      from, header.sit, header.number, header.original_number, core.now(), key, text);
  const std::int64_t message_id = database.last_row_id();
  const bool tell_other = source != Source::stream || !core.standing_by();
  const Form record = tell_other ? Form{{"action", "input"}, {"text", text}, {"from", from}} : Form();
  try {
    // One message that the rules cannot handle must not block those behind it.
    drivers::sqlite::Transaction part(database);
    Intake intake(core, message_id);
    if (message) {
      intake.take(*message);
    }
    for (Outgoing& outgoing : intake.outgoing) {
      outgoing.may_repeat = source == Source::other_console;
    }
    core.settle(key, source == Source::other_console && core.standing_by() ? Form() : record,
                intake.outgoing);
    part.commit();
    receipt.messages_out = static_cast<int>(intake.outgoing.size());
  } catch (const drivers::FileError&) {
    throw;
  } catch (const std::exception& error) {
    receipt.error = error.what();
  }
  if (is_receipt) {
    core.note({.rule = "L1", .text = "an AFTN station acknowledges a message"}, "", message_id);
  } else if (!receipt.error.empty()) {
    core.alarm("unreadable", fmt::format("{}: {}", from, receipt.error), message_id);
  }
  return receipt;
}

std::vector<Receipt> Service::ingest(std::span<const Incoming> batch) {
  Core::Change change(*core_);
  std::vector<Receipt> receipts;
  for (const Incoming& incoming : batch) {
    receipts.push_back(take_input(*core_, incoming, Source::local));
  }
  change.commit();
  return receipts;
}

Receipt Service::ingest(const Incoming& incoming) { return ingest(std::span(&incoming, 1)).front(); }

Receipt Service::ingest(const sit::Message& message) {
  return ingest(Incoming{sit::write_message(message), "this station"});
}

void Service::report_interference(const Interference& interference) {
  Core::Change change(*core_);
  Intake intake(*core_, 0);
  intake.take(interference);
  core_->settle(digest_of(time_field(interference.time) + std::to_string(interference.frequency_hz)),
                {{"action", "send"}}, intake.outgoing);
  change.commit();
}

}  // namespace sarlut::mcc
