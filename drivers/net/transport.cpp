#include "drivers/net/transport.hpp"

#include <stdexcept>

#include "drivers/net/download.hpp"
#include "drivers/net/file_transports.hpp"
#include "drivers/net/nats.hpp"

namespace sarlut::drivers::outbox {

std::unique_ptr<Transport> make_transport(const Address& address) {
  if (address.url.empty()) {
    throw std::invalid_argument("the address is empty");
  }
  if (address.url.starts_with("nats://")) {
    return nats::make_transport(address);
  }
  return is_url(address.url) ? make_ftp_transport(address) : make_folder_transport(address.url);
}

}  // namespace sarlut::drivers::outbox
