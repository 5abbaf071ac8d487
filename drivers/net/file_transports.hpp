#pragma once

#include "drivers/net/transport.hpp"

namespace sarlut::drivers::outbox {

[[nodiscard]] std::unique_ptr<Transport> make_folder_transport(const std::filesystem::path& folder);
[[nodiscard]] std::unique_ptr<Transport> make_ftp_transport(const Address& address);

/// The name under which a file is written until it is whole.
[[nodiscard]] inline std::string partial_name(const std::string& name) {
  return std::filesystem::path(name).replace_extension(".TMP").string();
}

}  // namespace sarlut::drivers::outbox
