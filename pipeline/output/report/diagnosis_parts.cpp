#include "pipeline/output/report/diagnosis_parts.hpp"

#include <fmt/core.h>

#include "calibration/base/escape.hpp"
#include "pipeline/output/report/plot.hpp"

namespace sarlut::output {
namespace {

constexpr int most_diagnosed_channels = 24;

std::string carrier_plot(const std::vector<diagnosis::CarrierPoint>& track, const std::string& label,
                         double diagnosis::CarrierPoint::*field, double unit) {
  std::vector<double> times_s;
  std::vector<double> values;
  for (const diagnosis::CarrierPoint& point : track) {
    times_s.push_back(point.time_s);
    values.push_back(point.*field / unit);
  }
  const Plot plot{Axis::around("Seconds", times_s, 1.0), Axis::around(label, values, 10.0), {320, 150}};
  std::string points;
  for (std::size_t point = 0; point < values.size(); ++point) {
    points += svg_circle("point", plot.at(times_s[point], values[point]), 1.5);
  }
  return plot.svg(label, points);
}

}  // namespace

std::vector<std::string> diagnosis_advice(const std::vector<InputSummary>& inputs) {
  std::vector<std::string> lines;
  for (const InputSummary& input : inputs) {
    for (const diagnosis::Diagnosis& one : input.diagnoses) {
      if (one.cause != diagnosis::Cause::none) {
        lines.push_back(fmt::format("{}, channel {}: {} ({}).", input.info.name, one.channel, one.advice,
                                    diagnosis::figures_text(one)));
      }
    }
  }
  return lines;
}

std::string diagnosis_html(const std::vector<InputSummary>& inputs) {
  std::string html;
  int channels = 0;
  for (const InputSummary& input : inputs) {
    for (const diagnosis::Diagnosis& one : input.diagnoses) {
      if (++channels > most_diagnosed_channels) {
        return html + "<p>The other channels are in summary.json.</p>\n";
      }
      html +=
          fmt::format("<p>{}</p>\n", escape_markup(fmt::format("{}, channel {}: {}.", input.info.name,
                                                               one.channel, diagnosis::figures_text(one))));
      if (!one.carrier.empty()) {
        html += fmt::format(
            "<figure>{}{}</figure>\n",
            carrier_plot(one.carrier, "Carrier's C/N0, dB-Hz", &diagnosis::CarrierPoint::cn0_dbhz, 1.0),
            carrier_plot(one.carrier, "Carrier's offset, kHz", &diagnosis::CarrierPoint::offset_hz, 1e3));
      }
    }
  }
  return html;
}

}  // namespace sarlut::output
