#include "pipeline/beacon/message/identity.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "pipeline/beacon/layout/fields.hpp"
#include "pipeline/beacon/message/decoded.hpp"

namespace sarlut::beacon {
namespace {

/// Message bits, and the bit of the 23-hex identity where they start (C/S T.018 3.6).
struct IdentityPiece {
  BitRange in_message;
  int first_in_identity;
};
constexpr BitRange second_generation_country{31, 40};
constexpr std::array<IdentityPiece, 4> identity_pieces{
    {{second_generation_country, 2}, {{1, 30}, 15}, {{43, 43}, 45}, {{91, 137}, 46}}};
constexpr BitRange generation_marker{12, 14};
constexpr std::uint64_t second_generation_mark = 0b101;
constexpr std::size_t short_identity_digits = 15;
constexpr std::size_t long_identity_digits = 23;
constexpr double first_system_tac = 65'521;

std::string second_generation_hex_id(const Bits& frame) {
  Bits id(4 * long_identity_digits);
  id[0] = 1;
  write_bits(id, generation_marker, second_generation_mark);
  for (const IdentityPiece& piece : identity_pieces) {
    const auto part = slice(frame, piece.in_message);
    std::copy(part.begin(), part.end(), id.begin() + piece.first_in_identity - 1);
  }
  return hex_from_bits(id);
}

/// Bits 26-85, with any position among them set to its default (C/S T.001 3.3).
std::string first_generation_hex_id(Bits frame, const layout::Reading& reading) {
  for (const layout::Branch* branch : reading.branches) {
    if (const auto& blank = branch->in_identity) {
      write_bits(frame, blank->bits, blank->code);
    }
  }
  return hex_from_bits(slice(frame, identity_bits));
}

bool is_set(const Fields& fields, std::string_view name) { return value_of(fields, name) == Value(true); }

Purpose purpose_of(const Fields& fields) {
  if (to_text(value_of(fields, "beacon_type")) == "system" ||
      to_number(value_of(fields, "tac")).value_or(0) >= first_system_tac) {
    return Purpose::system;
  }
  return is_set(fields, "test") ? Purpose::test : Purpose::distress;
}

std::vector<Problem> problems_of(const layout::Reading& reading, int country_code, BitRange country_bits) {
  std::vector<Problem> problems = reading.problems;
  if (!country_name(country_code)) {
    problems.push_back({ProblemKind::country, country_bits.first,
                        "bits " + to_string(country_bits) + ": the country code " +
                            std::to_string(country_code) + " is not allocated"});
  }
  if (to_text(value_of(reading.fields, "vessel_id_type")) == "system_test" &&
      !is_set(reading.fields, "test")) {
    problems.push_back({ProblemKind::protocol, 91, "bits 91-93: a system test identity needs the test flag"});
  }
  if (to_text(value_of(reading.fields, "beacon_type")) == "SSAS" && is_set(reading.fields, "homing")) {
    problems.push_back({ProblemKind::range, 112, "bit 112: a ship security beacon should have no homing"});
  }
  std::stable_sort(problems.begin(), problems.end(),
                   [](const Problem& a, const Problem& b) { return a.first_bit < b.first_bit; });
  return problems;
}

}  // namespace

std::string_view to_string(Purpose purpose) {
  if (purpose == Purpose::distress) {
    return "distress";
  }
  return purpose == Purpose::test ? "test" : "system";
}

void interpret(Decoded& decoded, const Bits& known) {
  const Frame& frame = decoded.frame;
  const bool first = frame.generation == 1;
  decoded.reading =
      layout::read_frame(first ? layout::first_generation() : layout::second_generation(), frame.bits, known);
  const Fields& fields = decoded.reading.fields;
  const BitRange country_bits = first ? layout::first_generation_country : second_generation_country;

  Identity& identity = decoded.identity;
  identity.generation = frame.generation;
  identity.hex_id =
      first ? first_generation_hex_id(frame.bits, decoded.reading) : second_generation_hex_id(frame.bits);
  identity.country_code = static_cast<int>(read_bits(frame.bits, country_bits));
  identity.protocol = to_text(value_of(fields, "protocol"));
  identity.beacon_type = fields.contains("beacon_type") ? to_text(fields.at("beacon_type")) : "unknown";
  identity.purpose = purpose_of(fields);
  identity.distress_tracking = identity.beacon_type == "ELT(DT)";
  identity.ship_security = identity.beacon_type == "SSAS";
  identity.cancellation = is_set(fields, "cancellation");
  identity.problems = problems_of(decoded.reading, identity.country_code, country_bits);
  if (const auto* place = std::get_if<EncodedPosition>(&value_of(fields, "position"))) {
    // Adding zero takes the sign off "0 degrees south".
    identity.position = {place->lat_deg + 0.0, place->lon_deg + 0.0, place->resolution_deg, place->coarse};
  }
}

Decoded read_identity(std::string_view hex_id) {
  const Bits id = bits_from_hex(hex_id);
  const bool second = id[0] == 1 && read_bits(id, generation_marker) == second_generation_mark;
  if (!second && hex_id.size() != short_identity_digits) {
    throw std::invalid_argument(
        "23 digits are a second-generation identity, but these lack its fixed bits 1 and 12-14");
  }
  Decoded decoded{.frame = Frame(second ? 2 : 1), .identity_only = true};
  Bits known(decoded.frame.bits.size());
  const auto copy_piece = [&](const IdentityPiece& piece) {
    const auto rest = std::span(id).subspan(piece.first_in_identity - 1);
    const auto part = rest.first(std::min<std::size_t>(rest.size(), piece.in_message.width()));
    decoded.frame.place(piece.in_message.first, part);
    std::fill_n(known.begin() + piece.in_message.first - 1, part.size(), 1);
  };
  if (second) {
    std::for_each(identity_pieces.begin(), identity_pieces.end(), copy_piece);
  } else {
    copy_piece({identity_bits, 1});
  }
  interpret(decoded, known);
  decoded.identity.hex_id.resize(hex_id.size());
  return decoded;
}

Identity identify(std::string_view message) { return read_message(message).identity; }

std::optional<int> Decoded::rls_listening_minute() const {
  // A second-generation identity does not say whether the beacon has the service, so it gets a minute anyway.
  if (identity.protocol != "rls_location" && !is_set(reading.fields, "rls") &&
      !(identity_only && frame.generation == 2)) {
    return std::nullopt;
  }
  // Moffset: the CRC-16 of the 15-hex identity, modulo 60 (C/S T.018 Appendix F).
  unsigned crc = 0;
  for (const unsigned bit : bits_from_hex(identity.hex_id.substr(0, short_identity_digits))) {
    crc = (crc << 1) ^ (bit << 16);
    crc ^= (crc >> 16) * 0x18005;
  }
  return crc % 60;
}

std::optional<std::string> Decoded::orbitography_name() const {
  static const layout::Layout name = layout::text("name", {40, 81}, layout::Padding::left);
  if (!frame.is_orbitography()) {
    return std::nullopt;
  }
  const layout::Reading spelled = layout::read_frame(name, frame.bits, Bits(frame.bits.size(), 1));
  return spelled.problems.empty() ? std::optional(to_text(spelled.fields.at("name"))) : std::nullopt;
}

}  // namespace sarlut::beacon
