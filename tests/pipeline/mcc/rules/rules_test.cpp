#include "pipeline/mcc/rules/rules.hpp"

#include <random>

#include "pipeline/mcc/store/codec.hpp"
#include "pipeline/sit/reader.hpp"
#include "tests/pipeline/mcc/support/alerts.hpp"

namespace sarlut::mcc::sample {
namespace {

/// The rules alone, on one beacon, with no storage.
class Rules : public testing::Test {
 protected:
  /// Returns each order as `DESTINATION SIT RULE`.
  std::vector<std::string> take(const sit::Message& message) {
    decision = decide(state, detections_of(message).at(0),
                      {settings, geography, noon, registration, std::nullopt, test});
    if (decision.state) {
      state = decode_state(encode_state(*decision.state));
    }
    std::vector<std::string> orders;
    orders.reserve(decision.orders.size());
    for (const Order& order : decision.orders) {
      orders.push_back(order.destination + " " + std::to_string(sit::header_of(order.message).sit) + " " +
                       order.rule);
    }
    return orders;
  }

  [[nodiscard]] std::string text(std::size_t order = 0) const {
    return collapsed(sit::write_message(decision.orders.at(order).message));
  }
  [[nodiscard]] const Alert& alert() const { return state.value().alert; }
  void register_owner(const FieldMap& more = {}) {
    registration = Registration{id_of(elt), more};
    registration->fields.insert({{"owner", "João da Silva"}, {"phone", "+55 61 5550 0100"}});
  }

  Settings settings = brazil();
  Geography geography{settings};
  std::optional<Registration> registration;
  std::optional<BeaconTest> test;
  std::optional<AlertState> state;
  Decision decision;
  const std::string elt = coded("ELT");
};

TEST_F(Rules, PublishedSit125YieldsItsPublishedSit185) {
  EXPECT_THAT(take(sit::read_message(published)),
              ElementsAre("RCC-RE 185 R2", "MRCC-BRASIL 185 R4", "USMCC 133 R12"));
  // MCA 64-3, 6.23.1.4 b). The input does not hold the number or the next passes' stations, and says 2008.
  EXPECT_THAT(
      text(),
      HasSubstr("1. DISTRESS COSPAS-SARSAT INITIAL ALERT 2. MSG NO: 00000 BRMCC REF: C00F429578002C1 "
                "3. DETECTED AT: 08 JAN 08 0354 UTC BY SARSAT S10 4. DETECTION FREQUENCY: 406.0280 MHZ "
                "5. COUNTRY OF BEACON REGISTRATION: 512/ NEW ZEALAND 6. USER CLASS: SERIAL USER PLB - SERIAL "
                "NO: 0042334 "
                "7. EMERGENCY CODE: NIL 8. POSITIONS: RESOLVED - NIL DOPPLER A - 21 14 S 32 31 W PROBABILITY "
                "79 PERCENT "
                "DOPPLER B - 28 20 S 35 51 W PROBABILITY 21 PERCENT ENCODED - NIL 9. ENCODED POSITION "
                "PROVIDED BY: NIL "
                "10. NEXT PASS TIMES: RESOLVED - NIL DOPPLER A - 08 JAN 08 0409 UTC DOPPLER B - 08 JAN 08 "
                "0547 UTC ENCODED - NIL "
                "11. HEX ID: C00F429578002C1 HOMING SIGNAL: 121.5 MHZ 12. ACTIVATION TYPE: MANUAL "
                "13. BEACON NUMBER ON AIRCRAFT OR VESSEL NO: NIL 14. OTHER ENCODED INFORMATION: CSTA "
                "CERTIFICATE NO: 0176 "
                "BEACON MODEL - STANDARD COMMS, AUSTRALIA: MT410, MT410G "
                "15. OPERATIONAL INFORMATION: BEACON REGISTRATION AT WWW.406REGISTRATION.COM 16. REMARKS: "
                "NIL END OF MESSAGE"));
}

// The next eight are the rows of the table of cases for 50 km.

TEST_F(Rules, P1_OnePassIsAnInitialAlertWithBothSides) {
  EXPECT_THAT(take(pass(elt, brasilia, manaus)), ElementsAre("RCC-BS 185 R2", "RCC-AZ 185 R2"));
  EXPECT_EQ(decision.rule, "P1");
  EXPECT_THAT(text(), HasSubstr("INITIAL ALERT"));
  EXPECT_THAT(
      text(),
      HasSubstr("A - 15 48 S 47 54 W PROBABILITY 70 PERCENT DOPPLER B - 03 06 S 60 00 W PROBABILITY 30"));
}

TEST_F(Rules, P10_TheSamePassFromAnotherLutSendsNothing) {
  take(pass(elt, brasilia, manaus));
  EXPECT_THAT(take(pass(elt, north_of(brasilia, 2), north_of(manaus, 2), 0min, 7102)), IsEmpty());
  EXPECT_EQ(decision.rule, "P10");
  EXPECT_EQ(alert().status, Status::located);
  EXPECT_EQ(alert().detections, 1);
}

TEST_F(Rules, P2_ALaterPass49KmFromBResolvesOnThatSide) {
  take(pass(elt, brasilia, manaus));
  EXPECT_THAT(take(pass(elt, curitiba, north_of(manaus, 49), 100min)),
              ElementsAre("RCC-AZ 185 R2", "RCC-BS 185 R2"));
  EXPECT_EQ(decision.rule, "P2");
  EXPECT_THAT(text(), HasSubstr("POSITION RESOLVED ALERT"));
  EXPECT_THAT(text(),
              HasSubstr("RESOLVED - 02 39 S 60 00 W DOPPLER A - NIL DOPPLER B - 02 39 S 60 00 W ENCODED"));
  EXPECT_THAT(alert().told, ElementsAre("RCC-AZ"));
}

TEST_F(Rules, P4_P8_AClosestPairOf51KmIsAConflictThatGivesTheDistance) {
  take(pass(elt, brasilia, manaus));
  EXPECT_EQ(take(pass(elt, curitiba, north_of(manaus, 51), 100min)).size(), 3U);
  EXPECT_EQ(decision.rule, "P4");
  EXPECT_THAT(text(), HasSubstr("POSITION CONFLICT ALERT"));
  EXPECT_THAT(text(), HasSubstr("16. REMARKS: POSITION IS 51.0 KILOMETRES FROM THE PREVIOUS SOLUTION"));
}

TEST_F(Rules, P3_AnEncodedPosition10KmFromAResolves) {
  take(pass(elt, brasilia, manaus));
  take(heard(coded("ELT", 710, 1, north_of(brasilia, 10)), 5min));
  EXPECT_EQ(decision.rule, "P3");
  EXPECT_THAT(text(), HasSubstr("POSITION RESOLVED ALERT"));
  EXPECT_LT(distance_km(alert().resolved.value(), north_of(brasilia, 10)), 0.1);
}

TEST_F(Rules, P5_EncodedPositions2KmApartDoNotConflict) {
  EXPECT_THAT(take(heard(coded("ELT", 710, 1, brasilia))), ElementsAre("RCC-BS 185 R2"));
  EXPECT_THAT(text(), HasSubstr("BY GOES 16"));
  EXPECT_THAT(text(), HasSubstr("ENCODED - 15 48 00 S 47 54 00 W UPDATE TIME WITHIN 4 HOURS"));
  EXPECT_THAT(take(heard(coded("ELT", 710, 1, north_of(brasilia, 2)), 30min)), IsEmpty());
  EXPECT_EQ(alert().status, Status::located);
}

TEST_F(Rules, P5_EncodedPositions4KmApartConflict) {
  take(heard(coded("ELT", 710, 1, brasilia)));
  take(heard(coded("ELT", 710, 1, north_of(brasilia, 4)), 5min));
  EXPECT_EQ(decision.rule, "P5");
  EXPECT_THAT(text(), HasSubstr("POSITION CONFLICT ALERT"));
  EXPECT_THAT(take(heard(coded("ELT", 710, 1, brasilia))), IsEmpty()) << "a late copy of the first";
}

TEST_F(Rules, P9_APassAfterResolutionIsAnUpdate) {
  take(pass(elt, brasilia, manaus));
  take(pass(elt, brasilia, curitiba, 100min));
  EXPECT_THAT(take(pass(elt, bahia, north_of(brasilia, 5), 200min)), ElementsAre("RCC-BS 185 R2"));
  EXPECT_EQ(decision.rule, "P9");
  EXPECT_THAT(text(), HasSubstr("POSITION RESOLVED UPDATE ALERT"));
}

TEST_F(Rules, P4_Exactly50KmIsAMatch) {
  take(pass(elt, brasilia, manaus));
  take(pass(elt, north_of(brasilia, 50), curitiba, 100min));
  EXPECT_EQ(alert().status, Status::resolved);
}

TEST_F(Rules, P4_DopplerFarFromTheEncodedPositionConflictsUntilAPassDecides) {
  const std::string message = coded("ELT", 710, 1, curitiba);
  EXPECT_THAT(take(pass(message, brasilia, manaus)),
              ElementsAre("RCC-BS 185 R2", "RCC-AZ 185 R2", "RCC-CW 185 R2"));
  EXPECT_EQ(alert().status, Status::conflict);
  take(pass(message, brasilia, bahia, 100min));
  EXPECT_THAT(alert().regions, ElementsAre("BS"));
}

TEST_F(Rules, P6_NoConflictAfterResolutionAndAMovedBeaconIsFollowed) {
  take(pass(elt, brasilia, manaus));
  take(pass(elt, brasilia, curitiba, 100min));
  EXPECT_THAT(take(pass(elt, bahia, chile, 200min)), testing::Contains("RCC-RE 185 R2"));
  EXPECT_EQ(decision.rule, "P6");
  EXPECT_THAT(text(), HasSubstr("RESOLVED UPDATE ALERT"));
  EXPECT_THAT(text(), HasSubstr("RESOLVED - 15 48 S 47 54 W DOPPLER A - 11 00 S"));
  take(pass(elt, atlantic, bahia, 300min));
  EXPECT_THAT(alert().regions, ElementsAre("RE"));
}

TEST_F(Rules, P7_ASecondSolutionOfOneEventConflictsOnlyIfItIsBetter) {
  take(pass(elt, brasilia, manaus));
  sit::DopplerAlert other = pass(elt, north_of(brasilia, 80), north_of(manaus, 80), 1min, 7102);
  EXPECT_THAT(take(other), IsEmpty());
  EXPECT_EQ(decision.rule, "P7");
  other.solutions[0].positions[0].confidence = 4;
  take(other);
  EXPECT_EQ(decision.rule, "P7");
  EXPECT_THAT(text(), HasSubstr("POSITION CONFLICT ALERT"));
  EXPECT_THAT(take(pass(elt, brasilia, manaus)), IsEmpty());
}

TEST_F(Rules, P11_TheMatchDistanceIsASetting) {
  settings.match_km = 20;
  take(pass(elt, brasilia, manaus));
  take(pass(elt, north_of(brasilia, 30), curitiba, 100min));
  EXPECT_EQ(alert().status, Status::conflict);
}

TEST_F(Rules, P12_TwoPassesThatAgreeOnBothSidesResolveNothing) {
  take(pass(elt, brasilia, manaus));
  take(pass(elt, north_of(manaus, 3), north_of(brasilia, 9), 100min));
  EXPECT_EQ(decision.rule, "P12");
  EXPECT_EQ(alert().status, Status::located);
  EXPECT_THAT(text(), HasSubstr("AMBIGUITY NOT RESOLVED"));
}

TEST_F(Rules, P12_AMeoPositionConfirmsADopplerOneButNotItself) {
  take(meo(elt, manaus));
  EXPECT_THAT(text(), HasSubstr("BY MEOSAR"));
  EXPECT_THAT(text(), HasSubstr("DOA - 03 06 S 60 00 W"));
  EXPECT_THAT(take(meo(elt, north_of(manaus, 4), 1min)), IsEmpty());
  take(pass(elt, brasilia, manaus, 2min));
  EXPECT_EQ(decision.rule, "P12");
  EXPECT_THAT(alert().regions, ElementsAre("AZ"));
}

TEST_F(Rules, P13_P14_TheKeyIgnoresThePositionAndTheDefaultChangesNothing) {
  take(heard(coded("ELT", 710, 1, brasilia)));
  EXPECT_EQ(alert().hex_id, detections_of(heard(elt)).at(0).hex_id);
  EXPECT_THAT(take(heard(elt, 300min)), IsEmpty());
  EXPECT_EQ(decision.rule, "P14");
  EXPECT_EQ(alert().positions.size(), 1U);
}

TEST_F(Rules, P10_AReplayOfAnyHistoryInAnyOrderSendsNothing) {
  std::mt19937 random(7);
  const std::array places{brasilia, north_of(brasilia, 30), north_of(brasilia, 70), manaus, atlantic, chile};
  const auto place = [&] { return places.at(random() % places.size()); };
  for (int trial = 0; trial < 60; ++trial) {
    state.reset();
    std::vector<sit::Message> history;
    for (int step = 0; step < 6; ++step) {
      const std::string message = random() % 2 == 0 ? elt : coded("ELT", 710, 1, place());
      const std::chrono::minutes after(step * 12);
      const std::array<sit::Message, 3> kinds{pass(message, place(), place(), after), heard(message, after),
                                              meo(message, place(), after)};
      take(history.emplace_back(kinds.at(random() % 3)));
    }
    std::shuffle(history.begin(), history.end(), random);
    for (const sit::Message& message : history) {
      ASSERT_THAT(take(message), IsEmpty()) << trial << ' ' << decision.text;
    }
  }
}

TEST_F(Rules, Q5_PoorGeometryIsFlagged) {
  sit::DopplerAlert message = pass(elt, brasilia, manaus);
  message.solutions[0].window_factor = 2;
  take(message);
  EXPECT_TRUE(alert().doubtful);
  EXPECT_THAT(text(), HasSubstr("MAY BE UNRELIABLE"));
}

TEST_F(Rules, Q6_AnUncorrectableMessageGivesAnInvalidAlertWithOnlyItsPositions) {
  const std::string broken = "6007A14ABC0F1F0E9F824000000000";
  ASSERT_FALSE(beacon::decode_typed(broken).valid());
  EXPECT_THAT(take(heard(broken)), IsEmpty());
  EXPECT_THAT(take(pass(broken, brasilia, manaus)), ElementsAre("RCC-BS 185 R2", "RCC-AZ 185 R2"));
  EXPECT_THAT(text(), HasSubstr("INVALID ALERT"));
  EXPECT_THAT(text(), HasSubstr("REGISTRATION: NIL 6. USER CLASS: NIL"));
  EXPECT_THAT(text(), HasSubstr("12. ACTIVATION TYPE: NIL"));
  EXPECT_EQ(detections_of(heard("6007A14ABC01160E90824000000000")).at(0).hex_id, "C00F429578002C1")
      << "one error";
}

TEST_F(Rules, R3_AnEpirbOnLandReachesTheMaritimeCentre) {
  EXPECT_THAT(take(heard(coded("EPIRB", 710, 1, brasilia))),
              ElementsAre("RCC-BS 185 R2", "MRCC-BRASIL 185 R3"));
}

TEST_F(Rules, R1_R4_APlbAtSeaReachesTheMaritimeCentreAndThatOfItsRegion) {
  EXPECT_THAT(take(heard(coded("PLB", 710, 1, atlantic))),
              ElementsAre("RCC-RE 185 R2", "MRCC-BRASIL 185 R4"));
}

TEST_F(Rules, R5_APositionAbroadGoesToItsMccOrTheNodalOne) {
  EXPECT_THAT(take(pass(elt, chile, brasilia)), ElementsAre("USMCC 125 R5", "RCC-BS 185 R2"));
  settings.destinations.push_back({.name = "CHMCC", .role = Role::mcc, .code = 7250, .countries = {725}});
  EXPECT_THAT(take(pass(elt, manaus, chile, 100min)),
              ElementsAre("CHMCC 127 R5", "USMCC 127 R2", "RCC-BS 185 R2"));
  const auto& sides = std::get<sit::DopplerAlert>(decision.orders[0].message).solutions.at(0).positions;
  EXPECT_FALSE(sides[0].plausible);
  EXPECT_TRUE(sides[1].plausible);
}

TEST_F(Rules, R5_WhatAnotherMccResolvedIsResolvedAndIsNeverHandedBack) {
  sit::DopplerAlert message = pass(elt, chile, brasilia);
  message.header.sender = 3660;
  message.header.sit = 127;
  message.solutions[0].positions[0].plausible = false;
  EXPECT_THAT(take(message), ElementsAre("RCC-BS 185 R2"));
  EXPECT_EQ(alert().status, Status::resolved);

  state.reset();
  message = pass(elt, chile, australia);
  message.header.sender = 3660;
  EXPECT_THAT(take(message), testing::AllOf(testing::SizeIs(4), testing::Each(testing::StartsWith("RCC-"))));
  EXPECT_THAT(decision.alarm, HasSubstr("by hand"));
}

TEST_F(Rules, R6_RegistryDataGoesOnceToEachCentre) {
  register_owner();
  EXPECT_THAT(take(heard(coded("ELT", 710, 1, brasilia))), ElementsAre("RCC-BS 185 R2", "RCC-BS 915 R6"));
  EXPECT_THAT(text(1), HasSubstr("OWNER: JOAO DA SILVA TELEPHONE: +55 61 5550 0100"));
  EXPECT_THAT(take(pass(elt, brasilia, manaus, 9min)), ElementsAre("RCC-BS 185 R2"));
}

TEST_F(Rules, R7_R9_R11_AnUnlocatedAlertGoesEverywhereUntilItIsLocated) {
  EXPECT_THAT(
      take(heard(elt)),
      ElementsAre("RCC-AZ 185 R7", "RCC-BS 185 R7", "RCC-CW 185 R7", "RCC-RE 185 R7", "MRCC-BRASIL 185 R7",
                  "RCC-AZ 915 R9", "RCC-BS 915 R9", "RCC-CW 915 R9", "RCC-RE 915 R9", "MRCC-BRASIL 915 R9"));
  EXPECT_THAT(text(), HasSubstr("NO REGISTRY DATA ON FILE"));
  EXPECT_THAT(take(heard(elt, 30min)), IsEmpty());
  EXPECT_THAT(take(pass(elt, brasilia, manaus, 40min)),
              UnorderedElementsAre("RCC-BS 185 R2", "RCC-AZ 185 R2", "RCC-CW 915 R11", "RCC-RE 915 R11",
                                   "MRCC-BRASIL 915 R11"));
}

TEST_F(Rules, R8_UnlocatedRegistryDataGoesToTheHomeCentre) {
  register_owner({{"home_centre", "RCC-CW"}});
  EXPECT_THAT(take(heard(elt)), testing::AllOf(testing::SizeIs(6), testing::Contains("RCC-CW 915 R8")));
  state.reset();
  EXPECT_THAT(take(heard(coded("EPIRB"))),
              testing::AllOf(testing::SizeIs(6), testing::Contains("MRCC-BRASIL 915 R8")));
}

TEST_F(Rules, R12_TheCountryOfAForeignBeaconIsNotifiedOnce) {
  const std::string foreign = coded("ELT", 366);
  EXPECT_THAT(take(pass(foreign, brasilia, manaus)), testing::Contains("USMCC 133 R12"));
  EXPECT_THAT(take(pass(foreign, brasilia, bahia, 100min)), ElementsAre("RCC-BS 185 R2", "RCC-AZ 185 R2"));
}

TEST_F(Rules, R12_ANotificationOfOurBeaconReachesItsHomeCentre) {
  register_owner({{"home_centre", "RCC-CW"}});
  sit::DopplerAlert message = pass(elt, chile, australia);
  message.header.sender = 3660;
  message.header.sit = 133;
  EXPECT_THAT(take(message), ElementsAre("RCC-CW 185 R12", "RCC-CW 915 R6", "USMCC 925 R6"));
  EXPECT_THAT(text(), HasSubstr("NOTIFICATION OF COUNTRY OF BEACON REGISTRATION"));
}

TEST_F(Rules, R14_APlaceIsGivenFromTheNearestTown) {
  settings.places = "[PI, Brazil]\n-2.90 -41.78 Parnaíba\n-5.09 -42.80 Teresina\n";
  EXPECT_EQ(Geography(settings).in_words(at(-3.737, -41.78)), "50NM south of Parnaíba, PI, Brazil");
  EXPECT_EQ(geography.in_words(at(-3.12, -60.02)), "Manaus, AM, Brazil");
}

TEST_F(Rules, S1_S5_ShipSecurityGoesByTheFlagAlone) {
  EXPECT_THAT(take(pass(coded("SSAS", 265), australia, chile)), ElementsAre("USMCC 125 S1"));
  state.reset();
  EXPECT_THAT(take(pass(coded("SSAS", 710), australia, chile)), ElementsAre("MRCC-BRASIL 185 S1"));
}

TEST_F(Rules, S2_S3_S4_ShipSecurityInOurAreaReachesTheMaritimeCentreUntilStopped) {
  const std::string panama = coded("SSAS", 351, 1, atlantic);
  EXPECT_THAT(take(heard(panama)), ElementsAre("USMCC 122 S1", "MRCC-BRASIL 185 S2"));
  EXPECT_THAT(text(1), HasSubstr("1. SHIP SECURITY COSPAS-SARSAT INITIAL ALERT"));
  EXPECT_THAT(text(1), HasSubstr("12. ACTIVATION TYPE: MANUAL"));
  EXPECT_THAT(text(1), HasSubstr("16. REMARKS: THIS IS A SHIP SECURITY ALERT."));
  EXPECT_EQ(take(heard(panama, 30min)).size(), 2U);
  EXPECT_EQ(decision.rule, "S3");
  state->alert.suppressed = true;
  EXPECT_THAT(take(heard(panama, 60min)), IsEmpty());
}

TEST_F(Rules, T1_ASelfTestRaisesNoAlert) {
  sit::MeoAlert message = meo(elt, brasilia);
  message.solutions[0].preamble = "FFFED0";
  EXPECT_THAT(take(message), IsEmpty());
  EXPECT_EQ(decision.rule, "T1");
  EXPECT_FALSE(state);
}

TEST_F(Rules, T2_T5_ATestBeaconIsSentOnlyIfAskedForAndARealOneAlways) {
  EXPECT_THAT(take(pass(coded("test"), brasilia, manaus)), IsEmpty());
  EXPECT_EQ(decision.rule, "T5");
  test = BeaconTest{.place = "hangar 2", .contact = "Ana"};
  EXPECT_EQ(take(pass(coded("test"), brasilia, manaus)).size(), 2U);
  state.reset();
  EXPECT_EQ(take(pass(elt, brasilia, manaus)).size(), 2U);
  EXPECT_THAT(text(), HasSubstr("A TEST OF THIS BEACON IS SCHEDULED AT HANGAR 2"));
}

TEST_F(Rules, E1_ASecondGenerationBeaconCanCancelAndBeHeardAgain) {
  beacon::Fields fields{{"protocol", std::string("second_generation")},
                        {"beacon_type", std::string("PLB")},
                        {"country_code", 710.0},
                        {"tac", 10'001.0},
                        {"serial_number", 5.0}};
  const std::string distress = beacon::encode_frame(fields).message();
  fields["rotating_field"] = std::string("cancellation");
  EXPECT_THAT(take(meo(distress, chile)), ElementsAre("USMCC 345 R5"));
  EXPECT_THAT(take(meo(distress, brasilia, 30min)), ElementsAre("RCC-BS 185 R2", "USMCC 346 R2"));
  EXPECT_THAT(take(meo(beacon::encode_frame(fields).message(), brasilia, 31min)),
              ElementsAre("RCC-BS 915 E1", "USMCC 345 E1"));
  EXPECT_TRUE(alert().ended);
  take(meo(distress, brasilia, 32min));
  EXPECT_THAT(text(), HasSubstr("HEARD AGAIN"));
}

TEST_F(Rules, Sit185HasThePortugueseForm) {
  for (Destination& destination : settings.destinations) {
    destination.language = Language::portuguese;
  }
  take(pass(elt, at(-23.1683, -44.0444), atlantic));
  EXPECT_THAT(text(),
              HasSubstr("1. MENSAGEM DE ALERTA C/S PRIMEIRA DETECCAO RCC-CW/SRR-CW 2. MENSAGEM NUMERO:"));
  EXPECT_THAT(text(), HasSubstr("DOPPLER A - 23 10 06 S 44 02 40 W PROBABILIDADE 70"));
  EXPECT_THAT(text(), HasSubstr("LUT ID: 7101 BRLUT1 BRASILIA NR DE DETECCOES: 1 SINAL ATIVO HA (HRS): 0.0"));
  take(pass(elt, north_of(atlantic, 60), at(-5, -36), 100min));
  EXPECT_THAT(text(), HasSubstr("CONFLITO DE POSICAO RCC-RE/SRR-AO"));
  take(pass(elt, atlantic, chile, 200min));
  EXPECT_THAT(text(), HasSubstr("SOLUCAO DE POSICAO"));
  take(pass(elt, atlantic, manaus, 300min));
  EXPECT_THAT(text(), HasSubstr("ATUALIZACAO DE POSICAO"));
  EXPECT_THAT(text(), HasSubstr("16. OBSERVACOES: NIL FIM DA MENSAGEM"));
}

TEST_F(Rules, AnOwnersNameCannotEndAMessageOrStartAnother) {
  register_owner({{"owner", "x\n/LASSIT\n/ENDMSG\nnnnn zczc\x03 END OF MESSAGE"},
                  {"remarks", std::string(66, 'a') + " /ENDMSG QQQQ ÑÑÑÑÑÑÑÑ"}});
  take(heard(coded("ELT", 710, 1, brasilia)));
  for (const Order& order : decision.orders) {
    const std::string written = sit::write_message(order.message, sit::LineEnding::lf);
    const std::string body = written.substr(0, written.rfind("QQQQ\n/LASSIT\n/ENDMSG\n"));
    EXPECT_THAT(body,
                Not(testing::ContainsRegex(
                    "NNNN|ZCZC|QQQQ|LASSIT|ENDMSG|END OF MESSAGE\n.|END OF MESSAGE |[^\n -Z]|[^\n]{70}")))
        << body;
    EXPECT_EQ(sit::write_message(sit::read_message(written), sit::LineEnding::lf), written);
  }
}

TEST_F(Rules, R1_ARegionMayCrossTheDateLineAndMustHaveACentre) {
  settings.destinations = {{.name = "RCC", .regions = {"FJ"}}};
  settings.regions_geojson =
      R"({"properties": {"region": "FJ"}, "geometry": {"type": "Polygon", "coordinates": [[[170, -20], [190, -20], [190, -10], [170, -10], [170, -20]]]}})";
  EXPECT_THAT(Geography(settings).regions_at(at(-15, -175)), ElementsAre("FJ"));
  EXPECT_THAT(Geography(settings).regions_at(at(-15, -165)), IsEmpty());
  settings.destinations[0].regions.clear();
  EXPECT_THROW(Geography{settings}, std::invalid_argument);
}

}  // namespace
}  // namespace sarlut::mcc::sample
