#include "pipeline/beacon/layout/fields.hpp"

// The first-generation message, bit by bit. Sections are those of C/S T.001 Issue 4 Rev. 12, Annex A.
namespace sarlut::beacon::layout {
namespace {

constexpr BitRange format_flag{25, 25};
constexpr BitRange protocol_flag{26, 26};
constexpr BitRange user_code{37, 39};
constexpr BitRange location_code{37, 40};

constexpr Grid user_grid{108, 4, 15, 0b0'1111111'0000'0'11111111'0000};
constexpr Grid standard_grid{65, 2, 4, 0b0'111111111'0'1111111111};
constexpr Grid national_grid{59, 5, 30, 0b0'1111111'00000'0'11111111'00000};
constexpr Grid half_degree_grid{67, 1, 2, 0b0'11111111'0'111111111};

Branch short_format() { return when(format_flag, 0).is("format", "short"); }
Branch long_format() { return when(format_flag, 1).is("format", "long"); }
Branch test_coded(Branch coding) {
  return coding.is("beacon_type", "test").has("test", true).only(Use::on_request);
}
Branch beacon(BitRange bits, std::uint64_t code, const char* type) {
  return when(bits, code).is("beacon_type", type);
}

Layout position_source(int bit) {
  return choice("position_source", {bit, bit}, {{0, "external"}, {1, "internal"}});
}
Layout source_and_homing(int bit) { return position_source(bit) + flag("homing", bit + 1); }
Layout beacon_number(BitRange bits) { return or_else(number("beacon_number", bits), 0.0); }

Layout tac_and_serial(int first_bit, Scale tac_scale = {}) {
  return number("tac", {first_bit, first_bit + 9}, tac_scale) +
         number("serial_number", {first_bit + 10, first_bit + 23});
}

Layout operator_and_serial(int first_bit) {
  return letters("aircraft_operator", {first_bit, first_bit + 14}) +
         number("serial_number", {first_bit + 15, first_bit + 23});
}

/// The nature of the distress, as a maritime beacon sends it in bits 109-112 (A2.9).
Layout maritime_emergency() {
  return choice("emergency", {109, 112},
                {{0, "unspecified"},
                 {1, "fire"},
                 {2, "flooding"},
                 {3, "collision"},
                 {4, "grounding"},
                 {5, "listing"},
                 {6, "sinking"},
                 {7, "adrift"},
                 {8, "abandoning_ship"}});
}

Layout other_emergency() {
  return flag("fire", 109) + flag("medical_help", 110) + flag("disabled", 111) + fixed({112, 112}, 0);
}

/// The end of a short user message, or else the position that makes it a user-location message (A3.3.4).
Layout user_ending(const Layout& emergency, bool automatic = false) {
  const Layout unprotected =
      flag("automatic_activation", 108, automatic) +
      one_of({when({107, 107}, 0).has("emergency_code", false).then(raw("supplementary_data", {109, 112})),
              when({107, 107}, 1).has("emergency_code", true).only(Use::unusual).then(emergency)});
  return one_of({short_format().then(unprotected),
                 long_format().only(Use::unusual).then(position_source(107) + position(user_grid))});
}

Layout opaque_ending() {
  return one_of({short_format().then(raw("supplementary_data", {107, 112})),
                 long_format().only(Use::unusual).then(raw("supplementary_data", {107, 132}))});
}

Layout homing_device() {
  return choice("homing_device", {84, 85}, {{0, "none"}, {1, "121.5_mhz"}, {2, "sart"}, {3, "other"}});
}

/// The serial user protocol, whose bits 40-42 choose what identifies the beacon (A2.5).
Layout serial_user() {
  constexpr BitRange type{40, 42};
  const Layout common = one_of({when({43, 43}, 1).then(number("tac", {74, 83})),
                                when({43, 43}, 0).then(raw("national_use_2", {74, 83}))}) +
                        homing_device();
  const Layout serial = number("serial_number", {44, 63}) + raw("national_use", {64, 73}) + common;
  const Layout ending = user_ending(other_emergency());
  return one_of({
      beacon(type, 0b000, "ELT").then(serial + ending),
      beacon(type, 0b011, "ELT").then(aircraft_address(44) + beacon_number({68, 73}) + common + ending),
      beacon(type, 0b001, "ELT")
          .then(letters("aircraft_operator", {44, 61}) + number("serial_number", {62, 73}) + common + ending),
      beacon(type, 0b100, "EPIRB").has("float_free", false).then(serial + user_ending(maritime_emergency())),
      beacon(type, 0b010, "EPIRB")
          .has("float_free", true)
          .only(Use::unusual)
          .then(serial + user_ending(maritime_emergency(), true)),
      beacon(type, 0b110, "PLB").then(serial + ending),
      otherwise(type)
          .is("beacon_type", "unknown")
          .only(Use::spare)
          .then(raw("type_code", type) + serial + ending),
  });
}

Branch user_protocol(std::uint64_t code, const char* name) {
  return when(user_code, code).is("protocol", name);
}

/// The protocols whose first protected field holds no position (A2).
Layout user_protocols() {
  constexpr BitRange ship{40, 75};
  const Layout ship_ending = or_else(text("specific_beacon", {76, 81}, Padding::left), "0") +
                             fixed({82, 83}, 0) + homing_device() + user_ending(maritime_emergency());
  const Layout mmsi_or_call_sign = one_of({when_true(ship, is_baudot_mmsi).then(baudot_mmsi(ship)),
                                           otherwise(ship).then(text("call_sign", ship, Padding::left))});
  return one_of({
      user_protocol(0b010, "maritime_user").is("beacon_type", "EPIRB").then(mmsi_or_call_sign + ship_ending),
      user_protocol(0b110, "radio_call_sign_user")
          .is("beacon_type", "EPIRB")
          .then(text("call_sign", ship, Padding::right, 3) + ship_ending),
      user_protocol(0b001, "aviation_user")
          .is("beacon_type", "ELT")
          .then(text("aircraft_registration", {40, 81}, Padding::left) + beacon_number({82, 83}) +
                homing_device() + user_ending(other_emergency())),
      user_protocol(0b011, "serial_user").then(serial_user()),
      test_coded(user_protocol(0b111, "test_user"))
          .then(raw("test_data", {40, 85}) + user_ending(other_emergency())),
      user_protocol(0b100, "national_user")
          .is("beacon_type", "unknown")
          .then(raw("national_use", {40, 85}) + opaque_ending()),
      user_protocol(0b000, "orbitography")
          .is("beacon_type", "system")
          .then(raw("orbitography_data", {40, 85}) + opaque_ending()),
      user_protocol(0b101, "spare_user")
          .is("beacon_type", "unknown")
          .only(Use::spare)
          .then(raw("spare_data", {40, 85}) + opaque_ending()),
  });
}

/// The short form was withdrawn after Issue 3 Rev. 7, but such beacons are still heard.
Layout long_or_withdrawn(const Layout& second_field) {
  return one_of({long_format().then(second_field),
                 short_format()
                     .only(Use::on_request)
                     .then(or_else(raw("supplementary_data", {107, 110}), "D") + source_and_homing(111))});
}

Layout long_only(const Layout& second_field) {
  return one_of({long_format().then(second_field),
                 short_format().only(Use::spare).then(raw("supplementary_data", {107, 112}))});
}

/// The branch for one of a location protocol's codes. Its identity has the position's bits at their defaults.
Branch location(std::uint64_t code, const char* protocol, const Grid& grid) {
  return when(location_code, code).is("protocol", protocol).identified_by(grid.empty());
}

/// The standard location protocols, ship security among them (A3.3.5).
std::vector<Branch> standard_location() {
  const Layout rest =
      coarse_position(standard_grid) + long_or_withdrawn(fixed({107, 110}, 0b1101) + source_and_homing(111) +
                                                         position_offset({113, 132}, 30, standard_grid));
  const auto coding = [&](std::uint64_t code, const Layout& identity) {
    return location(code, "standard_location", standard_grid).then(identity + rest);
  };
  return {
      coding(0b0100, tac_and_serial(41)).is("beacon_type", "ELT"),
      coding(0b0011, aircraft_address(41)).is("beacon_type", "ELT"),
      coding(0b0101, operator_and_serial(41)).is("beacon_type", "ELT"),
      coding(0b0110, tac_and_serial(41)).is("beacon_type", "EPIRB"),
      coding(0b0010, binary_mmsi({41, 60}) + beacon_number({61, 64})).is("beacon_type", "EPIRB"),
      coding(0b0111, tac_and_serial(41)).is("beacon_type", "PLB"),
      coding(0b1100, binary_mmsi({41, 60}) + fixed({61, 64}, 0))
          .is("beacon_type", "SSAS")
          .only(Use::on_request),
      test_coded(coding(0b1110, raw("test_data", {41, 64}))),
  };
}

/// The location protocols in which each country numbers its own beacons (A3.3.6).
std::vector<Branch> national_location() {
  const Layout offsets =
      one_of({when({110, 110}, 1).then(position_offset({113, 126}, 3, national_grid)),
              when({110, 110}, 0).only(Use::unusual).then(raw("national_use_2", {113, 126}))});
  const Layout rest = number("serial_number", {41, 58}) + coarse_position(national_grid) +
                      long_or_withdrawn(fixed({107, 109}, 0b110) + source_and_homing(111) + offsets +
                                        raw("national_use", {127, 132}));
  const auto coding = [&](std::uint64_t code) {
    return location(code, "national_location", national_grid).then(rest);
  };
  return {coding(0b1000).is("beacon_type", "ELT"), coding(0b1010).is("beacon_type", "EPIRB"),
          coding(0b1011).is("beacon_type", "PLB"), test_coded(coding(0b1111))};
}

/// The location protocol of beacons with the return link service (A3.3.7).
Layout rls_location() {
  constexpr BitRange type{41, 42};
  // Certificate numbers stop at 959: from 960 on, the first four bits are ones, which means that an MMSI
  // follows.
  const auto series = [](double origin) { return tac_and_serial(43, {.origin = origin, .last_code = 959}); };
  const Layout by_serial =
      one_of({beacon(type, 0, "ELT").then(series(2000)), beacon(type, 1, "EPIRB").then(series(1000)),
              beacon(type, 2, "PLB").then(series(3000)), test_coded(when(type, 3)).then(series(0))});
  const Layout by_mmsi = one_of({beacon(type, 0, "EPIRB").has("beacon_number", 0.0),
                                 beacon(type, 1, "EPIRB").has("beacon_number", 1.0).only(Use::unusual),
                                 beacon(type, 2, "PLB"), test_coded(when(type, 3))}) +
                         binary_mmsi({47, 66});
  return one_of({when({43, 46}, 0b1111).then(by_mmsi), otherwise({43, 46}).then(by_serial)}) +
         coarse_position(half_degree_grid) +
         long_only(source_and_homing(107) + rls_accepts(109) + flag("rls_received_type_1", 111) +
                   flag("rls_received_type_2", 112) + rls_provider({113, 114}) +
                   position_offset({115, 132}, 15, half_degree_grid));
}

Layout elt_dt_identity() {
  constexpr BitRange type{41, 42};
  constexpr BitRange identity{43, 66};
  const auto test_pattern = [=](std::uint64_t code) { return code == 0 || code == identity.mask(); };
  return one_of({
      when_true(identity, test_pattern)
          .has("test", true)
          .only(Use::on_request)
          .then(raw("test_data", {41, 66})),
      when(type, 0).then(aircraft_address(43)),
      when(type, 1).then(operator_and_serial(43)),
      when(type, 2).then(tac_and_serial(43)),
      when(type, 3).has("spare_identity", true).only(Use::spare).then(raw("spare_data", identity)),
  });
}

/// The location protocol of an aircraft's distress tracking beacon (A3.3.8).
Layout elt_dt_location() {
  constexpr BitRange age{113, 114};
  constexpr BitRange rotating_type{115, 117};
  const Layout rotating = one_of({
      when(rotating_type, 0)
          .is("rotating_field", "operator")
          .then(or_else(letters("rotating_operator", {118, 132}), "ZGA")),
      otherwise(rotating_type)
          .is("rotating_field", "spare")
          .only(Use::spare)
          .then(raw("rotating_data", {115, 132})),
  });
  const Layout second_field =
      activation({107, 108}) +
      bands("altitude_band_m", {109, 112},
            {400, 800, 1200, 1600, 2200, 2800, 3400, 4000, 4800, 5600, 6600, 7600, 8800, 10'000}, true) +
      one_of({when(age, 0).only(Use::unusual).then(rotating),
              otherwise(age).then(
                  choice("position_age", age, {{1, "over_60_s"}, {2, "up_to_60_s"}, {3, "up_to_2_s"}}) +
                  position_offset({115, 132}, 15, half_degree_grid))});
  const Branch cancellation = when(half_degree_grid.bits(), 0b1'11111010'1'111111010)
                                  .also({107, 132}, 0b00111100'0'1111'0000'0'1111'0000)
                                  .has("cancellation", true)
                                  .only(Use::on_request)
                                  .then(long_only({}));
  return elt_dt_identity() +
         one_of({cancellation, otherwise(half_degree_grid.bits())
                                   .then(coarse_position(half_degree_grid) + long_only(second_field))});
}

/// The protocols whose first protected field holds a position (A3).
Layout location_protocols() {
  std::vector<Branch> branches = standard_location();
  for (Branch& coding : national_location()) {
    branches.push_back(std::move(coding));
  }
  branches.push_back(location(0b1101, "rls_location", half_degree_grid).then(rls_location()));
  branches.push_back(location(0b1001, "elt_dt_location", half_degree_grid)
                         .is("beacon_type", "ELT(DT)")
                         .then(elt_dt_location()));
  branches.push_back(when(user_code, 0)
                         .is("protocol", "spare_location")
                         .is("beacon_type", "unknown")
                         .only(Use::spare)
                         .then(raw("spare_data", {40, 85}) + opaque_ending()));
  return one_of(std::move(branches));
}

}  // namespace

const Layout& first_generation() {
  static const Layout tree =
      number("country_code", first_generation_country) +
      one_of({when(protocol_flag, 1).is("protocol_family", "user").then(user_protocols()),
              when(protocol_flag, 0).is("protocol_family", "location").then(location_protocols())});
  return tree;
}

}  // namespace sarlut::beacon::layout
