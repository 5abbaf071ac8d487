#include "pipeline/station/health/metrics.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "drivers/system/log.hpp"
#include "pipeline/output/records/diagnosis_record.hpp"

namespace sarlut::station {
namespace {

/// Gathers samples by metric, since the format wants each metric's lines together.
class Exposition {
 public:
  using Labels = std::vector<std::pair<std::string_view, std::string>>;

  /// A name that ends with `_total` is a counter's, and any other a gauge's.
  void add(const std::string& name, std::string_view help, double value, const Labels& labels = {}) {
    line(family(name, help, name.ends_with("_total") ? "counter" : "gauge"), name, value, labels);
  }

  void add_histogram(const std::string& name, std::string_view help,
                     const std::vector<std::pair<double, std::int64_t>>& buckets, double sum) {
    std::string& text = family(name, help, "histogram");
    for (const auto& [bound, count] : buckets) {
      line(text, name + "_bucket", count, {{"le", std::isinf(bound) ? "+Inf" : fmt::format("{}", bound)}});
    }
    line(text, name + "_sum", sum, {});
    line(text, name + "_count", buckets.empty() ? 0 : buckets.back().second, {});
  }

  [[nodiscard]] std::string text() const {
    std::string all;
    for (const auto& [name, lines] : families_) {
      all += lines;
    }
    return all;
  }

 private:
  std::string& family(const std::string& name, std::string_view help, std::string_view type) {
    return families_
        .try_emplace(name, fmt::format("# HELP sarlut_{0} {1}\n# TYPE sarlut_{0} {2}\n", name, help, type))
        .first->second;
  }

  static void line(std::string& text, const std::string& name, double value, const Labels& labels) {
    std::string list;
    for (const auto& [label, content] : labels) {
      list += fmt::format("{}{}=\"", list.empty() ? "{" : ",", label);
      for (const char letter : content) {
        list += letter == '"' || letter == '\\' || letter == '\n'
                    ? std::string{'\\', letter == '\n' ? 'n' : letter}
                    : std::string{letter};
      }
      list += '"';
    }
    text += fmt::format("sarlut_{}{}{} {}\n", name, list, list.empty() ? "" : "}", value);
  }

  std::map<std::string, std::string> families_;
};

void add_diagnosis(Exposition& out, const ChannelStatus& channel) {
  const diagnosis::Diagnosis& found = channel.diagnosis;
  for (const std::string_view cause : names_of(found.cause)) {
    out.add("channel_diagnosis", "1 for the cause that holds; docs/diagnosis.md explains each.",
            cause == name_of(found.cause) ? 1 : 0,
            {{"channel", channel.name}, {"cause", std::string(cause)}});
  }
  const auto add = [&](const std::string& name, std::string_view help, std::optional<double> value) {
    if (value) {
      out.add("channel_" + name, help, *value, {{"channel", channel.name}});
    }
  };
  add("level_dbfs", "Power of its samples.", found.level_dbfs);
  add("clipped_percent", "Values at the ends of the converter's range.", found.clipped_percent);
  add("noise_dbfs_per_hertz", "Its noise floor.", found.noise_dbfs_per_hz);
  add("dc_dbfs", "The spike at its centre.", found.dc_dbfs);
  add("image_db", "A signal's mirror image, against the signal.", found.image_db);
  add("carrier_dbhz", "C/N0 of its downlink's carrier now.", channel.carrier_now_dbhz);
  add("repeater_noise_db", "Its repeater's noise over the station's own, now.",
      channel.repeater_noise_now_db);
  add("downlink_offset_hertz", "Its downlink's median distance from its place.", found.downlink_offset_hz);
}

void add_radio(Exposition& out, const RadioStatus& radio) {
  const Exposition::Labels label{{"radio", radio.name}};
  out.add("radio_up", "The radio delivers samples.", radio.state == RadioPhase::receiving ? 1 : 0, label);
  out.add("radio_samples_total", "Samples received on each of its channels.", radio.samples, label);
  out.add("radio_backlog_seconds", "Samples that wait to be decoded.", radio.backlog_s, label);
  out.add("radio_time_sigma_seconds", "Standard deviation of its time against UTC.", radio.time_sigma_s,
          label);
  out.add("radio_frequency_error_ppm", "The oscillator error that is corrected.", radio.frequency_error_ppm,
          label);
  for (const auto& [kind, count] : radio.losses) {
    out.add("radio_" + kind + "_total", "A kind of loss; docs/station.md explains each.", count, label);
  }
  for (const ChannelStatus& channel : radio.channels) {
    out.add("channel_bursts_total", "Bursts decoded.", channel.bursts, {{"channel", channel.name}});
    add_diagnosis(out, channel);
  }
}

void add_meo_channel(Exposition& out, const alerts::MeoChannelStatus& channel) {
  for (const std::string_view state : names_of(channel.state)) {
    out.add("meo_channel_state", "1 for the state that holds.", state == name_of(channel.state) ? 1 : 0,
            {{"channel", channel.name}, {"state", std::string(state)}});
  }
  const Exposition::Labels label{{"channel", channel.name}};
  out.add("meo_channel_rejected_bursts_total", "Outliers in time or frequency.", channel.rejected_bursts,
          label);
  out.add("meo_channel_steps_total", "Jumps of its clock or oscillator.", channel.steps, label);
  if (const auto& now = channel.now) {
    out.add("meo_channel_delay_seconds", "Its delay, by the reference beacons.", now->delay_s, label);
    out.add("meo_channel_delay_sigma_seconds", "Standard deviation of that delay.", now->delay_sigma_s,
            label);
    out.add("meo_channel_offset_hertz", "Its frequency offset, by the reference beacons.", now->frequency_hz,
            label);
    out.add("meo_channel_offset_sigma_hertz", "Standard deviation of that offset.", now->frequency_sigma_hz,
            label);
  }
}

void add_meo(Exposition& out, const alerts::MeoStatus& meo) {
  for (const alerts::MeoChannelStatus& channel : meo.channels) {
    add_meo_channel(out, channel);
  }
  if (meo.median_error_km && meo.error_95_km) {
    out.add("meo_reference_error_median_meters", "Median error of the reference beacons' latest positions.",
            1000.0 * *meo.median_error_km);
    out.add("meo_reference_error_95_meters", "The error that 95 % of them are within.",
            1000.0 * *meo.error_95_km);
  }
}

}  // namespace

std::string metrics_text(const Status& status) {
  Exposition out;
  for (const Health health : {Health::good, Health::degraded, Health::bad}) {
    out.add("health", "1 for the state that holds.", status.health() == health ? 1 : 0,
            {{"state", name_of(health)}});
  }
  out.add("uptime_seconds", "Time since the start.", status.uptime_s);
  for (const auto& [kind, count] : status.results) {
    out.add(kind + "_total", "Results since the start.", count);
  }
  for (const auto& [kind, count] : status.losses) {
    out.add(kind + "_total", "A kind of loss; docs/station.md explains each.", count);
  }
  for (const RadioStatus& radio : status.radios) {
    add_radio(out, radio);
  }
  add_meo(out, status.meo);
  for (const LinkStatus& link : status.links) {
    const Exposition::Labels label{{"destination", link.name}};
    out.add("outbox_waiting", "Alerts not yet delivered.", link.waiting, label);
    out.add("outbox_oldest_seconds", "How long the first of them has waited.", link.oldest_waiting_s, label);
    out.add("outbox_delivered_total", "Alerts delivered.", link.delivered, label);
    out.add("outbox_failures_total", "Attempts that failed.", link.failures, label);
  }
  for (const RotatorStatus& rotator : status.rotators) {
    out.add("rotator_failures_total", "Exchanges with rotctld that failed.", rotator.failures,
            {{"channel", rotator.channel}});
  }
  for (const StageLoad& stage : status.stages) {
    out.add("stage_seconds_total", "Time spent, summed over the threads.", stage.seconds,
            {{"stage", stage.stage}});
  }
  out.add("recording_stored_bytes", "Size of the captures.", status.recording.stored_bytes);
  out.add_histogram("alert_delay_seconds", "From a burst's end to its alert in the outbox.",
                    status.alert_delays, status.alert_delay_sum_s);
  return out.text();
}

std::string health_json(const Status& status) {
  nlohmann::json answer{{"health", name_of(status.health())}, {"problems", nlohmann::json::array()}};
  for (const Problem& problem : status.problems) {
    answer["problems"].push_back(problem.sentence());
  }
  for (const RadioStatus& radio : status.radios) {
    for (const ChannelStatus& channel : radio.channels) {
      answer["channels"].push_back(
          {{"name", channel.name}, {"diagnosis", output::diagnosis_json(channel.diagnosis)}});
    }
  }
  return answer.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

void add_monitoring_routes(drivers::http::Server& server, const StatusBoard& board) {
  using drivers::http::Request;
  using drivers::http::Response;
  server.route("GET", "/metrics", [&board](const Request& /*request*/) {
    return Response{200, "text/plain; version=0.0.4; charset=utf-8", metrics_text(board.status())};
  });
  server.route("GET", "/health", [&board](const Request& /*request*/) {
    const Status status = board.status();
    return Response{status.health() == Health::bad ? 503 : 200, "application/json", health_json(status)};
  });
}

}  // namespace sarlut::station
