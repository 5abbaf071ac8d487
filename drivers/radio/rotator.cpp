#include "drivers/radio/rotator.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <memory>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "calibration/base/text.hpp"

namespace sarlut::drivers {
namespace {

/// From a line such as `Azimuth: 12.5`.
std::optional<double> labelled_number(const std::vector<std::string>& lines, std::string_view label) {
  for (const std::string_view line : lines) {
    if (line.starts_with(label) && line.size() > label.size()) {
      return parse_number(line.substr(label.size() + 1));
    }
  }
  return std::nullopt;
}

}  // namespace

Rotator::Rotator(const std::string& host, int port) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int status = ::getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found)) {
    throw std::runtime_error(fmt::format("{}: {}", host, ::gai_strerror(status)));
  }
  const std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)> addresses(found, ::freeaddrinfo);
  int cause = 0;
  for (const addrinfo* address = found; address != nullptr; address = address->ai_next) {
    socket_ = ::socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const timeval timeout{.tv_sec = 2};
    ::setsockopt(socket_, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
    ::setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
    if (::connect(socket_, address->ai_addr, address->ai_addrlen) == 0) {
      return;
    }
    cause = errno == EINPROGRESS ? ETIMEDOUT : errno;
    ::close(socket_);
  }
  throw std::runtime_error(fmt::format("{}:{}: {}", host, port, std::generic_category().message(cause)));
}

Rotator::~Rotator() { ::close(socket_); }

std::vector<std::string> Rotator::ask(const std::string& command) const {
  // The `+` asks for the extended protocol, in which every answer ends with a report.
  const std::string request = "+\\" + command + "\n";
  bool connected = ::send(socket_, request.data(), request.size(), MSG_NOSIGNAL) == std::ssize(request);
  std::string answer;
  while (connected && (answer.find("RPRT") == std::string::npos || !answer.ends_with('\n'))) {
    std::array<char, 512> piece{};
    const ssize_t count = ::recv(socket_, piece.data(), piece.size(), 0);
    answer.append(piece.data(), std::max<ssize_t>(count, 0));
    connected = count > 0 && answer.size() < 8192;
  }
  if (!connected) {
    throw std::runtime_error("rotctld does not answer");
  }
  const auto lines = data_lines(answer);
  if (lines.empty() || lines.back() != "RPRT 0") {
    throw std::runtime_error(fmt::format("rotctld refuses {}", command.substr(0, command.find(' '))));
  }
  return {lines.begin(), lines.end() - 1};
}

RotatorLimits Rotator::limits() const {
  const std::vector<std::string> lines = ask("dump_state");
  const auto limit = [&](std::string_view label, std::string_view key, double usual) {
    return labelled_number(lines, label).value_or(labelled_number(lines, key).value_or(usual));
  };
  return {{limit("Minimum Azimuth", "min_az", 0.0), limit("Minimum Elevation", "min_el", 0.0)},
          {limit("Maximum Azimuth", "max_az", 360.0), limit("Maximum Elevation", "max_el", 90.0)}};
}

Direction Rotator::direction() const {
  const std::vector<std::string> lines = ask("get_pos");
  const auto azimuth_deg = labelled_number(lines, "Azimuth");
  const auto elevation_deg = labelled_number(lines, "Elevation");
  if (!azimuth_deg || !elevation_deg) {
    throw std::runtime_error("rotctld tells no position");
  }
  return {*azimuth_deg, *elevation_deg};
}

void Rotator::point(const Direction& target) const {
  ask(fmt::format("set_pos {:.2f} {:.2f}", target.azimuth_deg, target.elevation_deg));
}

}  // namespace sarlut::drivers
