#include "pipeline/config/network_config.hpp"

#include "pipeline/config/address_config.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/process/network/stream.hpp"

namespace sarlut::config {

std::vector<OptionSpec> stream_options(process::InputSettings& settings) {
  drivers::outbox::Address& address = settings.network;
  return {
      {"--since", "TIME",
       "Pass over what a stream got before this time; with --follow, by default 30 minutes ago",
       [&settings](const std::string& text) { settings.since = parse_time(text); }},
      {"--user", "NAME", "The account on a stream's NATS server",
       [&address](const std::string& text) { address.user = text; }},
      {"--password-file", "FILE", "A file that holds its password",
       [&address](const std::string& path) { address.password = read_password_file(path); }},
      {"--ca-file", "FILE", "The authority of that server's certificate, if it is not a public one",
       [&address](const std::string& path) { address.ca_file = path; }},
  };
}

station::NetworkSettings read_network_table(const ConfigTable& table, const station::Settings& station) {
  station::NetworkSettings settings{read_address(table, true), table.flag("share").value_or(true),
                                    table.flag("follow").value_or(false)};
  table.read("address",
             [&](const std::string& /*text*/) { (void)network::make_sender(settings.address, 0); });
  if (station.station.id == 0) {
    table.fail("address", "a station of a network needs an `id` of its own in [station]");
  }
  if (settings.share && !station.station.site) {
    table.fail("address", "bursts are of use to others only with the `site` in [station]");
  }
  return settings;
}

}  // namespace sarlut::config
