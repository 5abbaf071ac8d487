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

#include <algorithm>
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

/// From a line such as `RPRT -5`: 0, or one of Hamlib's errors.
std::optional<double> report_in(const std::vector<std::string>& lines) {
  return labelled_number(lines, "RPRT");
}

// From Hamlib's rig.h.
constexpr double hamlib_not_implemented = -4;
constexpr double hamlib_not_available = -11;

std::runtime_error rotator_refusal(std::string_view what, double report) {
  return std::runtime_error(fmt::format(
      "rotctld cannot {} (its error {:g}); check the controller's power and cable, and rotctld's model", what,
      report));
}

}  // namespace

Rotator::Rotator(const std::string& host, int port) {
  connect(host, port);
  if (const auto told = ask_limits()) {
    limits_ = *told;
  } else {
    // A simple server may have hung up on a command that it does not know, or may answer it yet.
    ::close(socket_);
    connect(host, port);
  }
  // Hamlib's GS-232 drivers state -180 to 450 degrees, but add 360 to a negative azimuth (gs232a.c), which
  // swings the dish round at north. Any rotator that reaches 360 can do without them.
  if (limits_.highest.azimuth_deg >= 360.0) {
    limits_.lowest.azimuth_deg = std::max(limits_.lowest.azimuth_deg, 0.0);
  }
}

void Rotator::connect(const std::string& host, int port) {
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

std::vector<std::string> Rotator::ask(const std::string& command, std::size_t most_lines) const {
  const std::string request = command + "\n";
  bool connected = ::send(socket_, request.data(), request.size(), MSG_NOSIGNAL) == std::ssize(request);
  for (std::string answer; connected;) {
    std::array<char, 512> piece{};
    const ssize_t count = ::recv(socket_, piece.data(), piece.size(), 0);
    answer.append(piece.data(), std::max<ssize_t>(count, 0));
    connected = count > 0 && answer.size() < 8192;
    const auto whole = data_lines(std::string_view(answer).substr(0, answer.rfind('\n') + 1));
    if (std::vector<std::string> lines(whole.begin(), whole.end());
        lines.size() >= most_lines || report_in(lines)) {
      return lines;
    }
  }
  throw std::runtime_error("rotctld does not answer");
}

std::optional<RotatorLimits> Rotator::ask_limits() const {
  std::vector<std::string> lines;
  try {
    // The `+` asks for the extended protocol, in which the answer has labels and ends with a report.
    lines = ask("+\\dump_state", 100);
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  const auto limit = [&](std::string_view label, std::string_view key) {
    const auto number = labelled_number(lines, label);
    return number ? number : labelled_number(lines, key);
  };
  const auto least_azimuth_deg = limit("Minimum Azimuth", "min_az");
  if (!least_azimuth_deg) {
    return std::nullopt;
  }
  return RotatorLimits{{*least_azimuth_deg, limit("Minimum Elevation", "min_el").value_or(0.0)},
                       {limit("Maximum Azimuth", "max_az").value_or(360.0),
                        limit("Maximum Elevation", "max_el").value_or(90.0)}};
}

std::optional<Direction> Rotator::direction() const {
  const std::vector<std::string> lines = ask("p", 2);
  if (const auto report = report_in(lines); report && lines.size() == 1) {
    if (*report == hamlib_not_implemented || *report == hamlib_not_available) {
      return std::nullopt;
    }
    throw rotator_refusal("read its position", *report);
  }
  const auto azimuth_deg = parse_number(lines[0]);
  const auto elevation_deg = parse_number(lines[1]);
  if (!azimuth_deg || !elevation_deg) {
    throw std::runtime_error(fmt::format("rotctld tells '{}' for a position", excerpt(lines[0])));
  }
  return Direction{*azimuth_deg, *elevation_deg};
}

void Rotator::point(const Direction& target) const {
  const auto report =
      report_in(ask(fmt::format("P {:.2f} {:.2f}", target.azimuth_deg, target.elevation_deg), 1));
  if (report.value_or(0.0) != 0.0) {
    throw rotator_refusal("turn it", *report);
  }
}

}  // namespace sarlut::drivers
