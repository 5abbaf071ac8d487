#pragma once

#include "pipeline/mcc/facts/fact_finder.hpp"

namespace sarlut::mcc {

struct Incoming {
  std::string text;
  std::string from;  ///< A file's name, or the like.
};

/// The messages in a file's bytes, however it was saved.
[[nodiscard]] std::vector<Incoming> split_incoming(std::string_view bytes, const std::string& from);

struct Receipt {
  /// `line N: cause`, if it could not be read, or an identity or a position was lost. It is kept all the
  /// same, and the rest of it raises alerts.
  std::string error;
  bool seen_before = false;
  int messages_out = 0;
};

enum class Source {
  local,
  stream,  ///< Which the other console reads too.
  other_console,
};

/// Takes what stations and other MCCs send through the rules, and stores their decisions.
class Intake {
 public:
  Intake(Store& store, const Settings& settings, FactFinder& facts)
      : store_(store), settings_(settings), facts_(facts) {}

  Receipt ingest(const Incoming& incoming);
  Receipt ingest(const sit::Message& message);
  /// In one transaction, which is faster.
  std::vector<Receipt> ingest(std::span<const Incoming> batch);
  Receipt ingest(Transaction& to, const Incoming& incoming, Source source);
  void report_interference(const Interference& interference);

 private:
  Store& store_;
  const Settings& settings_;
  FactFinder& facts_;
};

}  // namespace sarlut::mcc
