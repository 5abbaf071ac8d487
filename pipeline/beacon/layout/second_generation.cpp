#include "pipeline/beacon/layout/fields.hpp"

// The second-generation message, bit by bit, as in C/S T.018 Issue 1 Rev. 12, section 3.
namespace sarlut::beacon::layout {
namespace {

constexpr Grid fine_grid{44, 15, 32'768, 0b0'1111111'000001111100000'0'11111111'111110000011111};
constexpr std::uint64_t cannot_locate = 0b1'1111111'000001111100000'1'11111111'111110000011111;
constexpr BitRange cancellation_marker{141, 154};
constexpr BitRange rotating_number{155, 158};
constexpr BitRange rotating_content{159, 202};

Layout all_ones(BitRange bits) { return fixed(bits, bits.mask()); }

Layout vessel_identity() {
  constexpr BitRange type{91, 93};
  constexpr BitRange identity{94, 137};
  const auto kind = [=](std::uint64_t code, const char* name) {
    return when(type, code).is("vessel_id_type", name).only(Use::unusual);
  };
  const Layout any_operator =
      one_of({when({118, 137}, 0),
              otherwise({118, 137}).then(letters("aircraft_operator", {118, 132}) + fixed({133, 137}, 0))});
  return one_of({
      kind(0, "none").only(Use::usual).then(raw("national_use", identity)),
      kind(1, "mmsi").then(digits("mmsi", {94, 123}, 9, 111'111) +
                           digits("ais_last_digits", {124, 137}, 4, 10'922)),
      kind(2, "call_sign").then(text("call_sign", {94, 135}, Padding::right) + fixed({136, 137}, 0)),
      kind(3, "aircraft_registration")
          .then(text("aircraft_registration", {94, 135}, Padding::left) + fixed({136, 137}, 0)),
      kind(4, "aircraft_address").then(aircraft_address(94) + any_operator),
      kind(5, "aircraft_operator")
          .then(letters("aircraft_operator", {94, 108}) + number("operator_serial_number", {109, 120}) +
                all_ones({121, 137})),
      kind(6, "spare").only(Use::spare).then(raw("spare_data", identity)),
      kind(7, "system_test").only(Use::on_request).then(raw("test_data", identity)),
  });
}

Layout altitude() {
  return number("altitude_m", {176, 185}, {.origin = -400, .step = 16, .unknown = true, .measured = true});
}

Layout gnss_fix(int first_bit) {
  return choice("gnss_fix", {first_bit, first_bit + 1}, {{0, "none"}, {1, "2D"}, {2, "3D"}});
}

Layout general_status() {
  const std::vector<int> dilutions{1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50};
  return or_else(number("hours_since_activation", {159, 164}, {.measured = true}), 0.0) +
         number("minutes_since_position", {165, 175}, {.unknown = true, .measured = true}) + altitude() +
         bands("hdop", {186, 189}, dilutions, true) + bands("vdop", {190, 193}, dilutions, true) +
         activation({194, 195}) + bands("battery_percent", {196, 198}, {5, 10, 25, 50, 75, 100}, false) +
         gnss_fix(199) + fixed({201, 202}, 0);
}

Layout in_flight_emergency() {
  return number("position_second_of_day", {159, 175}, {.last_code = 86'399, .unknown = true}) + altitude() +
         choice("trigger", {186, 189}, {{1, "crew"}, {4, "g_switch"}, {8, "avionics"}}) + gnss_fix(190) +
         bands("battery_percent", {192, 193}, {33, 66, 100}, false) + fixed({194, 202}, 0);
}

Layout rls_acknowledgement() {
  return fixed({159, 160}, 0) + rls_accepts(161) + fixed({163, 166}, 0) + rls_provider({167, 169}) +
         flag("rls_received_type_1", 170) + flag("rls_received_type_2", 171) +
         raw("rls_message", {172, 191}) + fixed({192, 202}, 0);
}

Layout two_way_communication() {
  const auto count = [](const char* name, BitRange bits) { return or_else(number(name, bits), 0.0); };
  return rls_provider({159, 161}) + count("database_version", {162, 166}) + flag("rls_received_type_3", 167) +
         fixed({168, 169}, 0) + count("question_a", {170, 176}) + count("answer_a", {177, 180}) +
         count("question_b", {181, 187}) + count("answer_b", {188, 191}) + count("question_c", {192, 198}) +
         count("answer_c", {199, 202});
}

/// `usual_number` is the field that this type of beacon sends unless another is asked for.
Layout rotating_field(std::uint64_t usual_number) {
  const Layout not_cancelled = all_ones(cancellation_marker);
  const auto field = [&](std::uint64_t code, const char* name, const Layout& content) {
    return when(rotating_number, code)
        .is("rotating_field", name)
        .only(code == usual_number ? Use::usual : Use::unusual)
        .then(not_cancelled + content);
  };
  return one_of({
      field(0, "status", general_status()),
      field(1, "in_flight_emergency", in_flight_emergency()),
      field(2, "rls", rls_acknowledgement()),
      field(3, "national_use", raw("national_use_2", rotating_content)),
      field(4, "two_way", two_way_communication()),
      // A cancellation ends an alert, so a message counts as one only if it has both of the marks for it.
      when(rotating_number, 15)
          .also(cancellation_marker, 0)
          .is("rotating_field", "cancellation")
          .has("cancellation", true)
          .only(Use::on_request)
          .then(all_ones({159, 200}) + choice("deactivation", {201, 202}, {{2, "manual"}, {1, "external"}})),
      otherwise(rotating_number)
          .is("rotating_field", "spare")
          .only(Use::spare)
          .then(not_cancelled + raw("rotating_data", {155, 202})),
  });
}

Layout beacon_type_and_rotating_field() {
  constexpr BitRange type{138, 140};
  const Layout ordinary = rotating_field(0);
  return one_of({
      when(type, 0).is("beacon_type", "ELT").then(ordinary),
      when(type, 1).is("beacon_type", "EPIRB").then(ordinary),
      when(type, 2).is("beacon_type", "PLB").then(ordinary),
      when(type, 3).is("beacon_type", "ELT(DT)").then(rotating_field(1)),
      when(type, 7).is("beacon_type", "system").then(ordinary),
      otherwise(type).is("beacon_type", "unknown").only(Use::spare).then(raw("type_code", type) + ordinary),
  });
}

Layout main_field() {
  const Layout place =
      one_of({when(fine_grid.bits(), cannot_locate).has("no_navigation", true).only(Use::on_request),
              otherwise(fine_grid.bits()).then(position(fine_grid))});
  return number("tac", {1, 16}) + number("serial_number", {17, 30}) + number("country_code", {31, 40}) +
         flag("homing", 41) + flag("rls", 42) + flag("test", 43) + place + vessel_identity() +
         beacon_type_and_rotating_field();
}

}  // namespace

const Layout& second_generation() {
  static const Layout tree =
      one_of({otherwise({1, 16}).is("protocol", "second_generation").then(main_field())});
  return tree;
}

}  // namespace sarlut::beacon::layout
