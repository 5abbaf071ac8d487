#include "drivers/net/nats.hpp"

#include <fmt/core.h>
#include <nats/nats.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <stdexcept>

#include "drivers/system/host_clock.hpp"

namespace sarlut::drivers::nats {
namespace {

template <class Object, auto Destroy>
using Owned = std::unique_ptr<Object, std::integral_constant<decltype(Destroy), Destroy>>;

bool is_subject_word(std::string_view word) {
  return !word.empty() && std::ranges::all_of(word, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-';
  });
}

class MailboxTransport : public outbox::Transport {
 public:
  explicit MailboxTransport(const outbox::Address& address) : mailbox_(address) {}

  void deliver(const outbox::Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    mailbox_.append(sit_entry, letter.text);
  }

 private:
  Mailbox mailbox_;
};

}  // namespace

class Mailbox::Link {
 public:
  explicit Link(outbox::Address address) : address_(std::move(address)) {
    constexpr std::string_view scheme = "nats://";
    const std::string& url = address_.url;
    const std::size_t slash = std::min(url.find('/', scheme.size()), url.size());
    const std::string name = url.substr(std::min(slash + 1, url.size()));
    if (!url.starts_with(scheme) || slash == scheme.size() || !is_subject_word(name) ||
        url.find('@') != std::string::npos) {
      throw std::invalid_argument(
          "write it as nats://HOST:PORT/NAME, with the user and the password as settings of their own");
    }
    server_ = url.substr(0, slash);
    const std::string rest = server_.substr(scheme.size());
    host_ = rest.substr(0, rest.ends_with(']') ? rest.size() : rest.rfind(':'));
    stream = "SARLUT_" + name;
    notes = stream + "_NOTES";
    entry_prefix = "sarlut." + name + ".mail.";
    note_prefix = "sarlut." + name + ".note.";
    std::signal(SIGPIPE, SIG_IGN);  // OpenSSL writes to its sockets without MSG_NOSIGNAL.
  }

  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() { disconnect(); }

  jsCtx* context() {
    if (!context_) {
      connect();
      make_stream(stream, entry_prefix, -1);
      make_stream(notes, note_prefix, 1);
    }
    return context_.get();
  }

  void check(natsStatus status) {
    if (status == NATS_OK) {
      return;
    }
    natsStatus last = NATS_OK;
    const char* detail = nats_GetLastError(&last);
    std::string_view cause = detail != nullptr && last == status ? detail : natsStatus_GetText(status);
    if (const std::size_t source_line = cause.find("): "); source_line != std::string_view::npos) {
      cause.remove_prefix(source_line + 3);
    }
    const std::string text = fmt::format("{}: {}", server_, cause);
    disconnect();
    throw std::runtime_error(text);
  }

  void publish(const std::string& subject, std::string_view data, const char* id) {
    jsPubOptions options;
    jsPubOptions_Init(&options);
    options.MsgId = id;
    check(js_Publish(nullptr, context(), subject.c_str(), data.data(), static_cast<int>(data.size()),
                     &options, nullptr));
  }

  std::optional<Entry> entry_of(natsStatus status, natsMsg* raw, jsErrCode code) {
    const Owned<natsMsg, natsMsg_Destroy> message(raw);
    if (status == NATS_NOT_FOUND && code != JSStreamNotFoundErr) {
      return std::nullopt;
    }
    check(status);
    const std::string_view subject = natsMsg_GetSubject(raw);
    const auto length = static_cast<std::size_t>(natsMsg_GetDataLength(raw));
    return Entry{natsMsg_GetSequence(raw), std::string(subject.substr(subject.rfind('.') + 1)),
                 length == 0 ? std::string() : std::string(natsMsg_GetData(raw), length)};
  }

  std::optional<Entry> next(UtcTime since, double wait_s) {
    if (!subscription_) {
      subscribe(std::max(since, last_stored_));
    }
    while (std::optional<Entry> entry = receive(wait_s)) {
      if (entry->stored >= wanted_from_) {
        last_stored_ = entry->stored;
        return entry;
      }
    }
    check_silence();
    return std::nullopt;
  }

  Owned<jsStreamInfo, jsStreamInfo_Destroy> stream_info() {
    jsStreamInfo* info = nullptr;
    check(js_GetStreamInfo(&info, context(), stream.c_str(), nullptr, nullptr));
    return Owned<jsStreamInfo, jsStreamInfo_Destroy>(info);
  }

  bool has_caught_up = false;
  std::string stream;
  std::string notes;
  std::string entry_prefix;
  std::string note_prefix;

 private:
  void connect() {
    const auto timeout_ms = static_cast<std::int64_t>(1000.0 * std::min(address_.timeout_s, 5.0));
    natsOptions* raw = nullptr;
    check(natsOptions_Create(&raw));
    const Owned<natsOptions, natsOptions_Destroy> options(raw);
    check(natsOptions_SetURL(raw, server_.c_str()));
    check(natsOptions_SetTimeout(raw, timeout_ms));
    check(natsOptions_SetAllowReconnect(raw, false));
    check(natsOptions_SetIgnoreDiscoveredServers(raw, true));
    check(natsOptions_SetSendAsap(raw, true));
    if (!address_.user.empty()) {
      check(natsOptions_SetUserInfo(raw, address_.user.c_str(), address_.password.c_str()));
    }
    const bool loopback = host_ == "127.0.0.1" || host_ == "localhost" || host_ == "[::1]";
    if (address_.require_tls || !address_.ca_file.empty() || !loopback) {
      check(natsOptions_SetSecure(raw, true));
      check(natsOptions_SetExpectedHostname(raw, host_.c_str()));
    }
    if (!address_.ca_file.empty()) {
      check(natsOptions_LoadCATrustedCertificates(raw, address_.ca_file.c_str()));
    }
    natsConnection* connection = nullptr;
    check(natsConnection_Connect(&connection, raw));
    connection_.reset(connection);
    jsOptions stream_options;
    jsOptions_Init(&stream_options);
    stream_options.Wait = timeout_ms;
    jsCtx* context = nullptr;
    check(natsConnection_JetStream(&context, connection, &stream_options));
    context_.reset(context);
  }

  /// Closing comes first, because it ends the reading thread. nats.c 3.4 frees a subscription even
  /// while that thread hands it a message, and then hangs or crashes.
  void disconnect() {
    natsConnection_Close(connection_.get());
    subscription_.reset();
    context_.reset();
    connection_.reset();
  }

  void subscribe(UtcTime since) {
    // In whole seconds, because nats.c 3.4 drops the zeros after a time's decimal point: .029 becomes .29.
    const UtcTime start = std::chrono::floor<std::chrono::seconds>(since);
    const std::int64_t start_ns = start.time_since_epoch().count();
    wanted_from_ = since;
    const auto info = stream_info();
    backlog_end_ = last_sequence_ = info->State.LastSeq;
    has_caught_up = info->State.Msgs == 0 || info->State.LastTime < start_ns;

    // An ordered consumer needs no acknowledgements, and the server forgets it with the connection.
    jsSubOptions options;
    jsSubOptions_Init(&options);
    options.Stream = stream.c_str();
    options.Ordered = true;
    options.Config.DeliverPolicy = js_DeliverByStartTime;
    options.Config.OptStartTime = std::max<std::int64_t>(start_ns, 1'000'000'000);  // 0 means not set.
    natsSubscription* subscription = nullptr;
    check(
        js_SubscribeSync(&subscription, context(), (entry_prefix + "*").c_str(), nullptr, &options, nullptr));
    subscription_.reset(subscription);
    heard_s_ = host_seconds();
  }

  std::optional<Entry> receive(double wait_s) {
    natsMsg* message = nullptr;
    const natsStatus status =
        natsSubscription_NextMsg(&message, subscription_.get(), std::lround(1000.0 * wait_s));
    if (status == NATS_TIMEOUT) {
      return std::nullopt;
    }
    check(status);
    jsMsgMetaData* raw = nullptr;
    const natsStatus described = natsMsg_GetMetaData(&raw, message);
    const Owned<jsMsgMetaData, jsMsgMetaData_Destroy> about(raw);
    std::optional<Entry> entry = entry_of(described, message, {});
    if (entry && about) {
      entry->sequence = last_sequence_ = about->Sequence.Stream;
      entry->stored = UtcTime(std::chrono::nanoseconds(about->Timestamp));
      has_caught_up = has_caught_up || entry->sequence >= backlog_end_ || about->NumPending == 0;
    }
    heard_s_ = host_seconds();
    return entry;
  }

  /// A link that is cut, or a server that has forgotten its reader, looks like a stream without news until
  /// the server is asked.
  void check_silence() {
    constexpr double longest_silence_s = 5.0;
    if (host_seconds() - heard_s_ > longest_silence_s) {
      if (stream_info()->State.LastSeq != last_sequence_) {
        disconnect();
      }
      heard_s_ = host_seconds();
    }
  }

  /// One that exists is left as its administrator has set it up.
  void make_stream(const std::string& name, const std::string& prefix, std::int64_t per_subject) {
    jsStreamInfo* info = nullptr;
    const natsStatus status = js_GetStreamInfo(&info, context_.get(), name.c_str(), nullptr, nullptr);
    jsStreamInfo_Destroy(info);
    if (status != NATS_NOT_FOUND) {
      check(status);
      return;
    }
    const std::string pattern = prefix + "*";
    const char* subject = pattern.c_str();
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = name.c_str();
    config.Subjects = &subject;
    config.SubjectsLen = 1;
    config.Storage = js_FileStorage;
    config.MaxAge = std::chrono::nanoseconds(std::chrono::days(30)).count();
    config.MaxMsgsPerSubject = per_subject;
    check(js_AddStream(nullptr, context_.get(), &config, nullptr, nullptr));
  }

  outbox::Address address_;
  std::string server_;
  std::string host_;
  Owned<natsConnection, natsConnection_Destroy> connection_;
  Owned<jsCtx, jsCtx_Destroy> context_;
  Owned<natsSubscription, natsSubscription_Destroy> subscription_;
  UtcTime wanted_from_;
  UtcTime last_stored_;
  std::uint64_t last_sequence_ = 0;
  std::uint64_t backlog_end_ = 0;
  double heard_s_ = 0.0;
};

Mailbox::Mailbox(const outbox::Address& address) : link_(std::make_unique<Link>(address)) {}

Mailbox::~Mailbox() = default;

void Mailbox::append(const std::string& kind, std::string_view data) {
  const std::string id = fmt::format("{}-{:x}", data.size(), std::hash<std::string_view>()(data));
  link_->publish(link_->entry_prefix + kind, data, id.c_str());
}

Extent Mailbox::extent() {
  const auto info = link_->stream_info();
  return {info->State.FirstSeq, info->State.LastSeq};
}

std::optional<Entry> Mailbox::read(std::uint64_t sequence) {
  natsMsg* message = nullptr;
  jsErrCode code{};
  const natsStatus status =
      js_GetMsg(&message, link_->context(), link_->stream.c_str(), sequence, nullptr, &code);
  return link_->entry_of(status, message, code);
}

std::optional<Entry> Mailbox::next(UtcTime since, double wait_s) { return link_->next(since, wait_s); }

bool Mailbox::has_caught_up() const { return link_->has_caught_up; }

void Mailbox::leave_note(const std::string& author, std::string_view data) {
  link_->publish(link_->note_prefix + author, data, nullptr);
}

std::optional<Entry> Mailbox::note_of(const std::string& author) {
  natsMsg* message = nullptr;
  jsErrCode code{};
  const natsStatus status = js_GetLastMsg(&message, link_->context(), link_->notes.c_str(),
                                          (link_->note_prefix + author).c_str(), nullptr, &code);
  return link_->entry_of(status, message, code);
}

std::unique_ptr<outbox::Transport> make_transport(const outbox::Address& address) {
  return std::make_unique<MailboxTransport>(address);
}

}  // namespace sarlut::drivers::nats
