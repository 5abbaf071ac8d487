#include "tools/cli/messages/decode_command.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <sstream>

#include "calibration/base/text.hpp"
#include "drivers/system/input_file.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "tools/cli/messages/message_text.hpp"

namespace sarlut::cli {
namespace {

/// Decodes each input in turn. A bad one is reported and does not stop the rest.
class DecodeJob {
 public:
  std::vector<std::string> inputs;
  bool as_json = false;

  int run() {
    // The shell cuts a label such as `HEX ID:` apart, as it does a message's groups.
    const bool labelled =
        std::ranges::any_of(inputs, [](const std::string& input) { return to_upper(input) == "HEX"; });
    if (labelled || beacon::are_groups_of_one(inputs)) {
      inputs = {fmt::format("{}", fmt::join(inputs, " "))};
    }
    for (const std::string& input : inputs) {
      if (input == "-") {
        decode_standard_input();
      } else {
        decode(input, fmt::format("\"{:.80}\"", input));
      }
    }
    return status_;
  }

 private:
  /// Decodes each line as it arrives. UTF-16, which shows by its zero bytes, cannot be cut at a newline byte,
  /// so it
  /// is decoded when the input ends.
  void decode_standard_input() {
    constexpr std::size_t waiting_limit_bytes = std::size_t{16} << 20;
    drivers::InputFile input("-");
    std::array<char, 1 << 16> block{};
    std::string waiting;
    std::int64_t offset = 0;
    bool wide = false;
    while (const std::size_t count = input.read(offset, std::as_writable_bytes(std::span(block)))) {
      const std::string_view fresh(block.data(), count);
      offset += std::ssize(fresh);
      wide = wide || fresh.find('\0') != std::string_view::npos;
      const std::size_t whole_lines = wide ? 0 : fresh.rfind('\n') + 1;
      if (whole_lines > 0) {
        decode_lines(waiting.append(fresh.substr(0, whole_lines)));
        waiting.clear();
      }
      if (waiting.append(fresh.substr(whole_lines)).size() > waiting_limit_bytes) {
        throw std::runtime_error("standard input: a line, or text in UTF-16, is beyond the limit of 16 MiB");
      }
    }
    decode_lines(waiting);
    if (!printed_ && status_ == exit_success) {
      fail("standard input", "no message");
    }
  }

  void decode_lines(std::string_view bytes) {
    std::istringstream lines(clean_text(bytes));
    for (std::string line; std::getline(lines, line);) {
      ++line_number_;
      if (!data_lines(line).empty()) {
        decode(line, fmt::format("standard input, line {}", line_number_));
      }
    }
    std::fflush(stdout);
  }

  void decode(const std::string& text, const std::string& origin) {
    for (const std::string& item : beacon::typed_items(text)) {
      decode_item(item, origin);
    }
  }

  void decode_item(const std::string& text, const std::string& origin) {
    try {
      const beacon::Decoded decoded = beacon::decode_typed(text);
      fmt::print("{}", as_json ? json_line(decoded) : (printed_ ? "\n" : "") + explanation(decoded));
      printed_ = true;
      if (!decoded.valid()) {
        fail(origin, "not a valid message");
      }
    } catch (const std::invalid_argument& error) {
      fail(origin, error.what());
    }
  }

  void fail(const std::string& origin, const std::string& cause) {
    std::fflush(stdout);  // Keeps the line beside its message where both streams go to one place.
    log_error(origin + ": " + cause);
    status_ = exit_failure;
  }

  std::int64_t line_number_ = 0;
  bool printed_ = false;
  int status_ = exit_success;
};

}  // namespace

void add_decode_command(CommandLine& command_line) {
  const auto job = std::make_shared<DecodeJob>();
  Command command = command_line.add("decode", "Explain a beacon message or identity");
  command.arguments("HEX",
                    "15, 22, 23, 28, 30, 36, 51 or 63 hex digits; - reads one a line from standard input",
                    [job](const std::string& input) { job->inputs.push_back(input); });
  command.flag("--json", "Print one JSON object a line", [job] { job->as_json = true; });
  command.footer(
      "Examples:\n"
      "  sarlut decode ADCD0 08004 40401\n"
      "  sarlut decode --json FFFE2F8E3E1234562BA030549C778E412A5F\n"
      "The exit status is 1 if any input is unreadable or not valid.");
  command.action([job] { return job->run(); });
}

}  // namespace sarlut::cli
