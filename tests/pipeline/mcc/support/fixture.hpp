#pragma once

#include "pipeline/mcc/service/service.hpp"
#include "tests/pipeline/mcc/support/alerts.hpp"
#include "tests/support/files.hpp"

namespace sarlut::mcc::sample {

inline std::vector<std::string> texts_to(const Service& service, const std::string& destination) {
  std::vector<std::string> texts;
  for (const StoredMessage& message : service.archive.messages(0, 1000).items) {
    if (message.outgoing && message.peer == destination) {
      texts.insert(texts.begin(), collapsed(message.text));
    }
  }
  return texts;
}

inline auto refused(const std::string& cause) {
  return testing::ThrowsMessage<std::invalid_argument>(HasSubstr(cause));
}

inline void commit(Service& service, const std::function<void(Transaction&)>& work) {
  Transaction to(service.store);
  work(to);
  to.commit();
}

/// The example MCC on a database of its own, with a clock that the test sets.
class Mcc : public testing::Test {
 protected:
  Service& service() {
    if (!opened) {
      opened.emplace(folder / "mcc.db", settings, [this] { return now; });
    }
    return *opened;
  }
  Destination& centre(const std::string& name) {
    return *std::ranges::find(settings.destinations, name, &Destination::name);
  }
  std::vector<std::string> sent(const std::string& destination) { return texts_to(service(), destination); }
  Alarm last_alarm() { return service().archive.alarms(true, 0, 1).items.at(0); }
  Alert raise(const std::string& message) {
    service().intake.ingest(pass(message, brasilia, manaus));
    return service().archive.story(id_of(message)).alerts.back();
  }
  void request(const std::string& text) {
    service().intake.ingest(sit::Narrative{
        .header = {.number = ++requests, .sender = 7112, .sent = noon, .sit = 915, .destination = 7100},
        .text = text});
  }

  test::ScratchFolder folder;
  Settings settings = brazil();
  UtcTime now = noon + 5min;
  std::optional<Service> opened;
  int requests = 0;
  const std::string elt = coded("ELT");
  const std::string hex_id = id_of(elt);
  const FieldMap owner{{"owner", "Ana"}, {"phone", "1"}};
};

}  // namespace sarlut::mcc::sample
