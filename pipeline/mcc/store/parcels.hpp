#pragma once

#include <fmt/core.h>

#include "pipeline/mcc/store/pairing.hpp"

/// A parcel is a text that the MCC carries to the other console of its pair without reading it, in order with
/// its own records. The web console sends its cases and accounts so.
namespace sarlut::mcc::store {

/// `text` is ASCII, and may have any length.
inline void send_parcel(Transaction& to, const std::string& text) {
  constexpr std::size_t part_bytes = 100'000;  // The server limits the size of a record.
  const std::string parcel = fmt::format("{}/{}", time_field(to.now()), last_record_serial(to));
  for (std::size_t start = 0; start < text.size(); start += part_bytes) {
    add_record(to, {{"version", "1"},
                    {"parcel", parcel},
                    {"start", std::to_string(start)},
                    {"text", text.substr(start, part_bytes)},
                    {"last", start + part_bytes >= text.size() ? "1" : ""}});
  }
}

/// Takes in a record that `send_parcel` wrote on the other console.
inline void follow_parcel(Transaction& to, const FieldMap& record) {
  to.run("INSERT INTO mcc_parcels VALUES (NULL, ?, ?, ?)", field(record, "parcel"), field(record, "text"),
         !field(record, "last").empty());
}

/// The name of the oldest that has come whole.
inline std::optional<Text> next_parcel(const Reader& from) {
  return from.value<Text>("SELECT parcel FROM mcc_parcels WHERE is_last ORDER BY id LIMIT 1");
}

/// Removes it, and returns its text.
inline std::string take_parcel(Transaction& to, const std::string& parcel) {
  std::string text;
  for (const Text& part :
       to.rows<Text, Text>("SELECT text FROM mcc_parcels WHERE parcel = ? ORDER BY id", parcel)) {
    text += part;
  }
  to.run("DELETE FROM mcc_parcels WHERE parcel = ?", parcel);
  return text;
}

}  // namespace sarlut::mcc::store
