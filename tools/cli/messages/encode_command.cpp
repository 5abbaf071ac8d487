#include "tools/cli/messages/encode_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <map>

#include "calibration/base/position.hpp"
#include "calibration/base/text.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/beacon/layout/writing.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "tools/cli/messages/message_text.hpp"

namespace sarlut::cli {
namespace {

enum class EncodeOutput { message, hex_id, frame, explanation, json };

struct EncodeSettings {
  std::vector<std::string> files;
  beacon::Fields fields;
  std::optional<EncodeOutput> output;
  std::optional<std::string> label;
};

EncodeOutput parse_encode_output(const std::string& name) {
  const std::map<std::string, EncodeOutput> outputs{{"message", EncodeOutput::message},
                                                    {"hex-id", EncodeOutput::hex_id},
                                                    {"frame", EncodeOutput::frame},
                                                    {"explanation", EncodeOutput::explanation}};
  for (const auto& output : outputs) {
    if (beacon::same_word(output.first, name)) {
      return output.second;
    }
  }
  throw std::invalid_argument("expected message, hex-id, frame or explanation");
}

beacon::Decoded encode_and_read(const beacon::Fields& fields) {
  const bool self_test = beacon::value_of(fields, "self_test") == beacon::Value(true);
  beacon::Decoded coded = beacon::decode_typed(beacon::encode_frame(fields).sent_hex(self_test));
  const beacon::Value& earlier_id = beacon::value_of(fields, "hex_id");
  if (!beacon::is_none(earlier_id) && !beacon::same_word(earlier_id, coded.identity.hex_id)) {
    log_warning(fmt::format("the fields give the hex ID {}, not {}", coded.identity.hex_id,
                            excerpt(beacon::to_text(earlier_id))));
  }
  return coded;
}

void print_coding(const beacon::Decoded& coded, EncodeOutput output) {
  switch (output) {
    case EncodeOutput::message:
      fmt::print("{}\n", coded.frame.message());
      break;
    case EncodeOutput::hex_id:
      fmt::print("{}\n", coded.identity.hex_id);
      break;
    case EncodeOutput::frame:
      fmt::print("{}\n", coded.frame.sent_hex(coded.self_test.value_or(false)));
      break;
    case EncodeOutput::explanation:
      fmt::print("{}", explanation(coded));
      break;
    case EncodeOutput::json:
      fmt::print("{}", json_line(coded));
      break;
  }
}

void print_differences(const beacon::Decoded& label, const beacon::Decoded& coding) {
  std::vector<std::string> seen;
  for (const beacon::Decoded* side : {&label, &coding}) {
    for (const beacon::layout::Row& row : side->reading.rows) {
      const beacon::Value& on_label = beacon::value_of(label.reading.fields, row.name);
      const beacon::Value& coded = beacon::value_of(coding.reading.fields, row.name);
      if (on_label != coded && std::find(seen.begin(), seen.end(), row.name) == seen.end()) {
        fmt::print("  {}: {} on the label, {} in the coding\n", field_label(row.name),
                   beacon::to_text(on_label), beacon::to_text(coded));
        seen.push_back(row.name);
      }
    }
  }
  for (const beacon::Problem& problem : label.identity.problems) {
    fmt::print("  on the label, {}\n", problem.text);
  }
}

beacon::Decoded read_label(const std::string& text) {
  try {
    beacon::Decoded label = beacon::decode_typed(text);
    if (!label.valid()) {
      throw std::invalid_argument("not a valid message");
    }
    return label;
  } catch (const std::invalid_argument& error) {
    throw std::runtime_error(fmt::format("--check \"{:.80}\": {}", text, error.what()));
  }
}

/// Compares identities, since the rest of a message changes from burst to burst.
int check_label(const std::string& text, const beacon::Decoded& coded) {
  const beacon::Decoded label = read_label(text);
  const std::string& on_label = label.identity.hex_id;
  const std::string& expected = coded.identity.hex_id;
  // Decoding blanks the position bits of an identity, but a label must have them blank already.
  const bool has_position = label.identity_only && label.frame.generation == 1 &&
                            beacon::hex_from_bits(slice(label.frame.bits, beacon::identity_bits)) != on_label;
  if (expected.starts_with(on_label) && !has_position) {
    fmt::print("The label matches the coding: {}{}\n", on_label,
               on_label == expected ? "" : " (15 digits leave out most of the vessel identity)");
    return exit_success;
  }
  fmt::print("The label does NOT match the coding, whose hex ID is {}\n", expected);
  if (has_position) {
    fmt::print("  the label's position bits are not at their defaults\n");
  }
  print_differences(beacon::read_identity(on_label),
                    beacon::read_identity(expected.substr(0, on_label.size())));
  return exit_failure;
}

int report_coding(const beacon::Decoded& coded, const EncodeSettings& settings) {
  for (const beacon::Problem& problem : coded.identity.problems) {
    log_warning(coded.identity.hex_id + ": " + problem.text);
  }
  if (settings.output || !settings.label) {
    print_coding(coded, settings.output.value_or(EncodeOutput::message));
  }
  return settings.label ? check_label(*settings.label, coded) : exit_success;
}

int encode_from_options(const EncodeSettings& settings) {
  try {
    const beacon::Decoded coded = encode_and_read(settings.fields);
    if (!settings.output && !settings.label) {
      fmt::print(stderr, "Hex ID {}\n", coded.identity.hex_id);
    }
    return report_coding(coded, settings);
  } catch (const std::invalid_argument& error) {
    throw UsageError(error.what());
  }
}

/// A bad object is reported and does not stop the rest.
int encode_from_file(const std::string& file, const EncodeSettings& settings) {
  const std::string origin = file == "-" ? "standard input" : file;
  std::vector<beacon::Fields> objects;
  try {
    objects = beacon::parse_fields(drivers::read_text_file(file, beacon::max_json_bytes));
  } catch (const std::invalid_argument& error) {
    throw std::runtime_error(origin + ": " + error.what());
  }
  if (objects.empty()) {
    throw std::runtime_error(origin + ": no JSON object");
  }
  int status = exit_success;
  for (std::size_t index = 0; index < objects.size(); ++index) {
    beacon::Fields fields = settings.fields;
    fields.merge(objects[index]);
    try {
      status = std::max(status, report_coding(encode_and_read(fields), settings));
    } catch (const std::invalid_argument& error) {
      log_error(fmt::format("{}, object {}: {}", origin, index + 1, error.what()));
      status = exit_failure;
    }
  }
  return status;
}

/// The short name of a common option, with a comma for its long name to follow.
std::string short_name_before(const std::string& field) {
  const std::map<std::string, std::string> short_names{{"aircraft_address", "--address,"},
                                                       {"aircraft_operator", "--operator,"},
                                                       {"aircraft_registration", "--registration,"},
                                                       {"beacon_type", "--type,"},
                                                       {"country_code", "--country,"},
                                                       {"serial_number", "--serial,"}};
  return short_names.contains(field) ? short_names.at(field) : "";
}

beacon::EncodedPosition parse_encoded_position(const std::string& text) {
  const Site site = parse_site(text);
  if (site.height_m != 0) {
    throw std::invalid_argument("takes two numbers, LAT,LON, with points for decimals");
  }
  return {site.lat_deg, site.lon_deg};
}

/// Each field of the layouts is an option of the same name.
OptionSpec field_option(InputField field, beacon::Fields& fields) {
  if (field.name == "position") {
    return {"--position", "LAT,LON", "position, in degrees north and east",
            [&fields](const std::string& text) { fields["position"] = parse_encoded_position(text); }};
  }
  const bool is_flag = field.kind == FieldKind::flag;
  const bool has_help = !is_flag && field.choices.empty() && !field.help.empty();
  field.help = field_label(field.name) + (has_help ? ": " + field.help : "");
  OptionSpec option =
      config::option_for(field, "VALUE", [&fields, name = field.name, is_flag](const std::string& text) {
        fields[name] = is_flag ? beacon::Value(true) : text;
      });
  option.name.insert(0, short_name_before(field.name));
  return option;
}

}  // namespace

void add_encode_command(CommandLine& command_line) {
  const auto settings = std::make_shared<EncodeSettings>();
  Command command = command_line.add("encode", "Code a beacon message, or check a label against a coding");
  command.arguments(
      "FILE", "JSON as `decode --json` prints it, which options override; - is standard input",
      [settings](const std::string& file) { settings->files.push_back(file); }, false);
  command.option("--print", "WHAT",
                 "message (the default), hex-id, frame (with sync and parity) or explanation",
                 [settings](const std::string& name) { settings->output = parse_encode_output(name); });
  command.flag("--json", "Print what `decode --json` would",
               [settings] { settings->output = EncodeOutput::json; });
  command.option("--check", "HEX", "Compare a label's identity, or a message's, with the coding",
                 [settings](const std::string& label) { settings->label = label; });
  command.flag("--self-test", "Make the frame a self-test",
               [settings] { settings->fields["self_test"] = true; });
  for (const auto& input : beacon::layout::inputs()) {
    add_options(command, {field_option(input.second, settings->fields)});
  }
  command.footer(
      "Start with --protocol: an error names whatever else it needs. Examples:\n"
      "  sarlut encode --protocol aviation-user --country 710 --registration PT-ABC --homing-device "
      "121.5MHz\n"
      "  sarlut encode --protocol standard-location --country 710 --address E48D21 --print explanation\n"
      "  sarlut encode --protocol serial-user --country 710 --type ELT --tac 108 --serial 573 --check LABEL\n"
      "A coded message raises a real alert if it is radiated.");
  command.action([settings] {
    int status = settings->files.empty() ? encode_from_options(*settings) : exit_success;
    for (const std::string& file : settings->files) {
      status = std::max(status, encode_from_file(file, *settings));
    }
    return status;
  });
}

}  // namespace sarlut::cli
