#include "pipeline/beacon_check/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"

namespace sarlut::beacon_check {
namespace {

std::string in_unit(const Check& check, double value) {
  return fmt::format("{:.{}f}", value * check.unit.scale, check.unit.decimals);
}

std::string with_symbol(const Check& check, const std::string& text) {
  return check.unit.symbol.empty() ? text : fmt::format("{} {}", text, check.unit.symbol);
}

std::string value_cell(const Check& check) {
  if (!check.measured) {
    return "";
  }
  const Estimate& measured = *check.measured;
  if (std::isinf(measured.least)) {
    return with_symbol(check, "at most " + in_unit(check, measured.most));
  }
  // Rounded up, so that it never reads as none.
  const double step = std::pow(10.0, -check.unit.decimals) / check.unit.scale;
  const double uncertainty = std::ceil(measured.uncertainty() / step) * step;
  return with_symbol(
      check, in_unit(check, measured.value) + (uncertainty > 0.0 ? " ± " + in_unit(check, uncertainty) : ""));
}

std::string limits_cell(const Check& check) {
  const auto shown = [&](double limit) { return fmt::format("{:.8g}", std::stod(in_unit(check, limit))); };
  if (!check.high) {
    return "";
  }
  return with_symbol(check, (check.low ? shown(*check.low) + " to " : "up to ") + shown(*check.high));
}

Json check_json(const Check& check) {
  const auto part = [&](auto of) {
    return json_or_null(check.measured, [&](const Estimate& all) { return std::invoke(of, all); });
  };
  return {{"value", part(&Estimate::value)},  {"uncertainty", part(&Estimate::uncertainty)},
          {"least", part(&Estimate::least)},  {"most", part(&Estimate::most)},
          {"low", json_or_null(check.low)},   {"high", json_or_null(check.high)},
          {"pass", json_or_null(check.pass)}, {"note", check.note.empty() ? Json() : Json(check.note)}};
}

}  // namespace

Json burst_json(const CheckedBurst& burst) {
  Json checks = Json::object();
  for (const Check& check : burst.checks) {
    checks[check.name] = check_json(check);
  }
  return with_twelve_digits({{"hex_id", burst.decoded.identity.hex_id},
                             {"pass", json_or_null(burst.pass())},
                             {"time", format_utc(burst.time)},
                             {"channel", burst.channel},
                             {"generation", burst.decoded.frame.generation},
                             {"message", burst.decoded.frame.message()},
                             {"self_test", burst.self_test},
                             {"cn0_dbhz", json_or_null(burst.cn0_dbhz)},
                             {"checks", std::move(checks)}});
}

std::string_view verdict_word(std::optional<bool> pass) {
  if (!pass) {
    return "no verdict";
  }
  return *pass ? "PASS" : "FAIL";
}

std::string burst_heading(const CheckedBurst& burst) {
  const beacon::Identity& identity = burst.decoded.identity;
  const double since_1970_s = seconds_between(UtcTime{}, burst.time);
  const bool dated = since_1970_s > 1e8;
  return fmt::format(
      "{} generation, {}, country {}, {} at {}, {}", identity.generation == 1 ? "First" : "Second",
      identity.beacon_type, identity.country_code, burst.self_test ? "self-test" : "NOT a self-test",
      dated ? fmt::format("{:.19}Z", format_utc(burst.time)) : fmt::format("{:.1f} s", since_1970_s),
      burst.cn0_dbhz ? fmt::format("{:.0f} dB-Hz", *burst.cn0_dbhz) : "FM audio");
}

std::string burst_verdict(const CheckedBurst& burst) {
  std::vector<std::string_view> failed;
  int passed = 0;
  int open = 0;
  for (const Check& check : burst.checks) {
    if (check.label.empty()) {
      continue;
    }
    if (check.pass == false) {
      failed.push_back(check.label);
    }
    passed += check.pass == true ? 1 : 0;
    open += check.pass ? 0 : 1;
  }
  // A cheap radio leaves this one open, and a beacon may then pass though no satellite would hear it.
  const bool frequency_open = std::ranges::any_of(
      burst.checks, [](const Check& check) { return check.name == "frequency_hz" && !check.pass; });
  const std::string counts = fmt::format("{} passed, {} without a verdict{}", counted(passed, "check"), open,
                                         frequency_open ? ", among them the frequency" : "");
  return failed.empty() ? fmt::format("{}: {}", verdict_word(burst.pass()), counts)
                        : fmt::format("FAIL: {}. {}", fmt::join(failed, "; "), counts);
}

std::vector<CheckCells> check_table(const CheckedBurst& burst) {
  std::vector<CheckCells> rows{{"Check", "Measured", "Limits", "Verdict", ""}};
  for (const Check& check : burst.checks) {
    if (!check.label.empty()) {
      rows.push_back({check.label, value_cell(check), limits_cell(check),
                      std::string(verdict_word(check.pass)), check.note});
    }
  }
  return rows;
}

std::string burst_text(const CheckedBurst& burst) {
  std::string text =
      fmt::format("{}  {}\n{}\n", burst.decoded.identity.hex_id, burst_verdict(burst), burst_heading(burst));
  for (const CheckCells& row : check_table(burst)) {
    text += fmt::format("  {:23} {:26} {:26} {}{}{}\n", row[0], row[1], row[2], row[3],
                        row[4].empty() ? "" : ": ", row[4]);
  }
  return text;
}

}  // namespace sarlut::beacon_check
