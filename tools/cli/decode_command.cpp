#include "tools/cli/decode_command.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <sstream>

#include "pipeline/beacon/typed_hex.hpp"
#include "tools/cli/message_text.hpp"

namespace sarlut::cli {
namespace {

/// Decodes each input in turn. A bad one is reported and does not stop the rest.
class DecodeJob {
 public:
  std::vector<std::string> inputs;
  bool as_json = false;

  int run() {
    if (beacon::are_groups_of_one(inputs)) {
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
  void decode_standard_input() {
    constexpr std::size_t limit_bytes = std::size_t{64} << 20;
    std::istringstream lines(read_message_input("-", limit_bytes));
    bool any = false;
    int number = 0;
    for (std::string line; std::getline(lines, line);) {
      ++number;
      const std::string content = beacon::trimmed(line);
      if (!content.empty() && !content.starts_with('#')) {
        decode(line, fmt::format("standard input, line {}", number));
        any = true;
      }
    }
    if (!any) {
      fail("standard input", "no message");
    }
  }

  void decode(const std::string& text, const std::string& origin) {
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
    print_error(origin + ": " + cause);
    status_ = exit_failure;
  }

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
