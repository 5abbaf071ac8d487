#include "drivers/recording/names/file_name.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace sarlut::drivers {
namespace {

/// In a pattern, Y, M, D, H, N (minutes) and S are numbers of fixed width; B is a month's name; L is an
/// optional separator with milliseconds; Z is an optional `z` that marks UTC; F is a frequency, with or
/// without a unit; R is a sample rate. All else stands for itself, and a pattern may lie anywhere in the
/// name.
struct NamePattern {
  std::string_view program;
  std::string_view pattern;
  Quirk quirk = Quirk::none;
  bool utc;
  std::optional<bool> audio;
};

constexpr std::array<NamePattern, 11> name_patterns{{
    {"Gqrx", "gqrx_YMD_HNS_F_R_fc", Quirk::gqrx, true, false},
    {"Gqrx", "gqrx_YMD_HNS_F", Quirk::gqrx, true, true},
    {"SatDump", "Y-M-D_H-N-SL_Rsps_F", Quirk::satdump, true, false},
    {"SDR++", "baseband_F_H-N-S_D-M-Y", Quirk::none, false, false},
    {"SDR++", "audio_F_H-N-S_D-M-Y", Quirk::none, false, true},
    {"SDR#", "sdrsharp_YMD_HNSZ_F", Quirk::none, false, {}},
    {"HDSDR", "hdsdr_YMD_HNSZ_F", Quirk::none, false, {}},
    {"SDRuno", "sdruno_YMD_HNSZ_F", Quirk::none, false, false},
    {"SDR Console", "D-B-Y HNSL F", Quirk::none, false, {}},
    {"SDRangel", "Y-M-DtH_N_SL", Quirk::sdrangel, true, {}},
    {"", "YMD_HNSZ_F", Quirk::none, false, {}},
}};

bool is_name_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Consumes a name from the left.
struct NameScanner {
  std::string_view rest;
  ClockFields clock;
  NameFacts facts;

  bool literal(std::string_view text) {
    const bool found = rest.starts_with(text);
    rest.remove_prefix(found ? text.size() : 0);
    return found;
  }

  bool digits(std::size_t count, int& value) {
    if (rest.size() < count || !std::all_of(rest.begin(), rest.begin() + count, is_name_digit)) {
      return false;
    }
    const std::string_view digits = rest.substr(0, count);
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    rest.remove_prefix(count);
    return true;
  }

  bool month_name() {
    constexpr std::string_view months = "janfebmaraprmayjunjulaugsepoctnovdec";
    for (clock.month = 1; clock.month <= 12; ++clock.month) {
      if (literal(months.substr(3 * clock.month - 3, 3))) {
        return true;
      }
    }
    return false;
  }

  void milliseconds() {
    const bool fourth_digit = rest.size() > 4 && is_name_digit(rest[4]);
    const std::string_view before = rest;
    if (fourth_digit || !(literal("-") || literal(".") || literal("_")) || !digits(3, clock.millisecond)) {
      rest = before;
    }
  }

  /// A number with an optional k, M or G before `unit`.
  bool quantity(std::string_view unit, bool needs_unit, std::optional<double>& result) {
    double value = 0.0;
    const auto [end, error] =
        std::from_chars(rest.data(), rest.data() + rest.size(), value, std::chars_format::fixed);
    if (rest.empty() || !is_name_digit(rest.front()) || error != std::errc{}) {
      return false;
    }
    rest.remove_prefix(end - rest.data());
    double scale = 1.0;
    bool has_unit = false;
    for (const std::string prefix : {"", "k", "m", "g"}) {
      has_unit = literal(prefix + std::string(unit));
      if (has_unit) {
        break;
      }
      scale *= 1e3;
    }
    result = has_unit ? std::round(value * scale) : value;
    return has_unit || !needs_unit;
  }

  bool field(char code) {
    switch (code) {
      case 'Y':
        return digits(4, clock.year);
      case 'M':
        return digits(2, clock.month);
      case 'B':
        return month_name();
      case 'D':
        return digits(2, clock.day);
      case 'H':
        return digits(2, clock.hour);
      case 'N':
        return digits(2, clock.minute);
      case 'S':
        return digits(2, clock.second);
      case 'L':
        milliseconds();
        return true;
      case 'Z':
        facts.start_is_utc = literal("z");
        return true;
      case 'F':
        return quantity("hz", false, facts.center_frequency_hz);
      case 'R':
        return quantity("", false, facts.sample_rate_hz);
      default:
        return literal({&code, 1});
    }
  }
};

/// The first place, not inside a number, at which `scan` succeeds.
template <typename Scan>
std::optional<NameScanner> search_name(std::string_view name, Scan scan) {
  for (std::size_t at = 0; at < name.size(); ++at) {
    NameScanner scanner{name.substr(at)};
    if ((at == 0 || !is_name_digit(name[at - 1])) && scan(scanner)) {
      return scanner;
    }
  }
  return std::nullopt;
}

NameFacts match_program(std::string_view name) {
  for (const NamePattern& known : name_patterns) {
    const auto match = search_name(name, [&](NameScanner& scanner) {
      return std::all_of(known.pattern.begin(), known.pattern.end(),
                         [&](char code) { return scanner.field(code); });
    });
    if (match) {
      NameFacts facts = match->facts;
      facts.program = known.program;
      facts.quirk = known.quirk;
      facts.start = make_wall_clock(match->clock);
      facts.start_is_utc |= known.utc;
      facts.audio = known.audio;
      return facts;
    }
  }
  return {};
}

std::optional<double> quantity_in_name(std::string_view name, std::string_view unit) {
  std::optional<double> value;
  const auto scan = [&](NameScanner& scanner) { return scanner.quantity(unit, true, value); };
  return search_name(name, scan) ? value : std::nullopt;
}

}  // namespace

std::string NameFacts::origin() const {
  return program.empty() ? "file name" : "file name (" + program + ")";
}

NameFacts read_file_name(const std::filesystem::path& path) {
  const std::string name = lower_case(path.filename().string());
  NameFacts facts = match_program(name);
  // Several programs let the user edit the pattern, and people name files by hand.
  if (!facts.center_frequency_hz) {
    facts.center_frequency_hz = quantity_in_name(name, "hz");
  }
  if (!facts.sample_rate_hz) {
    facts.sample_rate_hz = quantity_in_name(name, "sps");
  }
  // A lower frequency is more likely a bandwidth, an audio rate or a counter.
  if (facts.program.empty() && facts.center_frequency_hz.value_or(0.0) < 30e6) {
    facts.center_frequency_hz.reset();
  }
  const std::string stem = lower_case(path.stem().string());
  if (stem.ends_with("_af")) {
    facts.audio = true;
  } else if (stem.ends_with("_iq") || stem.ends_with("_rf")) {
    facts.audio = false;
  }
  return facts;
}

std::string lower_case(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; });
  return text;
}

std::string extension_of(const std::filesystem::path& path) {
  const std::string extension = path.extension().string();
  return extension.empty() ? extension : lower_case(extension.substr(1));
}

}  // namespace sarlut::drivers
