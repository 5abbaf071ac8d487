#include "workbench.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <thread>

namespace sarlut::test {
namespace {

/// The rest of the line that has `lead`.
std::string line_after(const std::string& text, const std::string& lead) {
  const std::size_t place = text.find(lead);
  if (place == std::string::npos) {
    throw std::runtime_error(fmt::format("there is no '{}' in: {}", lead, text));
  }
  const std::size_t start = place + lead.size();
  return text.substr(start, text.find('\n', start) - start);
}

}  // namespace

bool comes_true(const std::function<bool()>& holds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return true;
}

bool prints(const RunningProgram& program, const std::string& text) {
  return comes_true([&] { return program.output_so_far().find(text) != std::string::npos; });
}

Workbench::Workbench() {
  if (run("unshare -rn ip link set lo up").status != 0) {
    return;
  }
  // It lives until its standard input is closed.
  network_holder_ = start("unshare -rn sh -c 'ip link set lo up; echo holder $$; exec cat'");
  if (prints(*network_holder_, "\n")) {
    enter_network_ = fmt::format("nsenter -t {} -U -n --preserve-credentials",
                                 line_after(network_holder_->output_so_far(), "holder "));
  }
}

void Workbench::plug_in(const std::string& kind, const std::string& description) {
  std::filesystem::create_directories(folder_ / "usb" / kind);
  write_file(folder_ / "usb" / kind / std::to_string(++radios_), description);
}

std::unique_ptr<RunningProgram> Workbench::start(const std::string& command) const {
  const std::string script = fmt::format(
      R"(cd '{}'; export PATH="$(dirname "$0"):$PATH" LD_LIBRARY_PATH='{}' SARLUT_STAND_IN_BUS="$PWD/usb"
         exec {} {} 2>&1)",
      folder_.path().string(), SARLUT_STAND_IN_FOLDER, enter_network_, command);
  return std::make_unique<RunningProgram>(std::vector<std::string>{},
                                          std::vector<std::string>{"sh", "-c", script});
}

std::unique_ptr<RunningProgram> Workbench::start_station(const std::string& config,
                                                         const std::string& command) const {
  write_file(folder_ / "station.toml", config);
  return start(command + (has_own_network() ? "" : " --listen 127.0.0.1:0"));
}

std::string Workbench::get(const RunningProgram& station, const std::string& path) const {
  const int port = std::stoi(line_after(station.output_so_far(), "http://127.0.0.1:"));
  return run(fmt::format(R"(bash -c 'exec 3<>/dev/tcp/127.0.0.1/{0}
                            printf "GET {1} HTTP/1.0\r\nHost: 127.0.0.1:{0}\r\n\r\n" >&3; cat <&3')",
                         port, path))
      .out;
}

double Workbench::radio_total(const RunningProgram& station, const std::string& name) const {
  const std::string rest = line_after(get(station, "/metrics"), fmt::format("\nsarlut_radio_{}_total", name));
  return std::stod(rest.substr(rest.find(' ')));
}

}  // namespace sarlut::test
