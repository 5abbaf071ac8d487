#include "pipeline/process/network/stream.hpp"

#include <fmt/format.h>

#include "calibration/base/text.hpp"
#include "drivers/net/download.hpp"
#include "drivers/net/nats.hpp"
#include "pipeline/process/network/shared_folder.hpp"

namespace sarlut::network {
namespace {

/// The last word of a letter's subject is this and the station's number.
constexpr std::string_view entry_kind_start = "bursts-";

bool is_nats(const std::string& address) { return address.starts_with("nats://"); }

class NatsFeed final : public Feed {
 public:
  NatsFeed(const drivers::outbox::Address& address, UtcTime since) : mailbox_(address), since_(since) {}

  std::optional<Delivery> next(double wait_s) override {
    std::optional<drivers::nats::Entry> entry = mailbox_.next(since_, wait_s);
    // The same mailbox may hold SIT messages.
    const auto number = entry && entry->kind.starts_with(entry_kind_start)
                            ? parse_integer(entry->kind.substr(entry_kind_start.size()))
                            : std::nullopt;
    if (!number || *number < 0 || *number > 9999) {
      return std::nullopt;
    }
    return Delivery{static_cast<int>(*number), std::move(entry->data), entry->stored};
  }

  [[nodiscard]] bool has_caught_up() const override { return mailbox_.has_caught_up(); }

 private:
  drivers::nats::Mailbox mailbox_;
  UtcTime since_;
};

class NatsSender final : public drivers::outbox::Transport {
 public:
  NatsSender(const drivers::outbox::Address& address, int station_id)
      : mailbox_(address), kind_(fmt::format("{}{:04}", entry_kind_start, station_id)) {}

  void deliver(const drivers::outbox::Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    mailbox_.append(kind_, letter.text);
  }

 private:
  drivers::nats::Mailbox mailbox_;
  std::string kind_;
};

std::filesystem::path folder_of(const drivers::outbox::Address& address) {
  if (address.url.empty() || drivers::is_url(address.url)) {
    throw std::invalid_argument("bursts are shared through nats://HOST:PORT/NAME or a folder");
  }
  return address.url;
}

}  // namespace

bool is_stream(const std::string& input) { return is_nats(input) || is_shared_folder(input); }

std::unique_ptr<Feed> open_feed(const drivers::outbox::Address& address, UtcTime since) {
  return is_nats(address.url) ? std::make_unique<NatsFeed>(address, since)
                              : open_folder_feed(folder_of(address), since);
}

std::unique_ptr<drivers::outbox::Transport> make_sender(const drivers::outbox::Address& address,
                                                        int station_id) {
  return is_nats(address.url) ? std::make_unique<NatsSender>(address, station_id)
                              : make_folder_sender(folder_of(address), station_id);
}

}  // namespace sarlut::network
