#include "pipeline/diagnosis/diagnosis.hpp"

#include <fmt/format.h>

namespace sarlut::diagnosis {

std::string figures_text(const Diagnosis& diagnosis) {
  std::vector<std::string> parts;
  const auto add = [&](fmt::format_string<double> words, std::optional<double> value, double unit = 1.0) {
    if (value) {
      parts.push_back(fmt::format(words, *value / unit));
    }
  };
  add("level {:.0f} dBFS", diagnosis.level_dbfs);
  add("{:.1f} % clipped", diagnosis.clipped_percent);
  add("noise {:.0f} dBFS/Hz", diagnosis.noise_dbfs_per_hz);
  add("DC {:.0f} dBFS", diagnosis.dc_dbfs);
  add("image {:.0f} dB", diagnosis.image_db);
  add("carrier {:.0f} dB-Hz", diagnosis.carrier_cn0_dbhz);
  add("repeater's noise {:+.1f} dB", diagnosis.repeater_noise_db);
  add("offset {:+.1f} kHz", diagnosis.downlink_offset_hz, 1e3);
  return parts.empty() ? "nothing to measure" : fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace sarlut::diagnosis
