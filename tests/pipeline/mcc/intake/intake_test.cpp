#include "pipeline/mcc/service/service.hpp"

#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/failover/replication.hpp"
#include "pipeline/mcc/store/store.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/text.hpp"
#include "tests/pipeline/mcc/support/alerts.hpp"
#include "tests/support/files.hpp"

namespace sarlut::mcc::sample {
namespace {

std::vector<std::string> texts_to(const Service& service, const std::string& destination) {
  std::vector<std::string> texts;
  for (const StoredMessage& message : service.messages(0, 1000).items) {
    if (message.outgoing && message.peer == destination) {
      texts.insert(texts.begin(), collapsed(message.text));
    }
  }
  return texts;
}

auto refused(const std::string& cause) {
  return testing::ThrowsMessage<std::invalid_argument>(HasSubstr(cause));
}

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
  Alarm last_alarm() { return service().alarms(true, 0, 1).items.at(0); }
  Alert raise(const std::string& message) {
    service().ingest(pass(message, brasilia, manaus));
    return service().story(id_of(message)).alerts.back();
  }
  void request(const std::string& text) {
    service().ingest(sit::Narrative{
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
  const Form owner{{"owner", "Ana"}, {"phone", "1"}};
};

TEST_F(Mcc, EveryMachineReadableSitIsRead) {
  int serial = 0;
  const auto expect_alert = [&](sit::Message message, int sit_number) {
    sit::header_of(message).sit = sit_number;
    const Receipt receipt =
        service().ingest({sit::write_message(message, sit::LineEnding::cr_cr_lf), "file"});
    EXPECT_EQ(receipt.error, "") << sit_number;
    EXPECT_GT(receipt.messages_out, 0) << sit_number;
  };
  for (const int number : {121, 125, 126, 127, 133}) {
    expect_alert(pass(coded("ELT", 710, ++serial), brasilia, manaus), number);
  }
  for (const int number : {122, 123, 124, 132}) {
    expect_alert(heard(coded("ELT", 710, ++serial, brasilia)), number);
  }
  for (const int number : {141, 145, 146, 147, 137, 142, 143, 144, 136}) {
    expect_alert(meo(coded("ELT", 710, ++serial), bahia), number);
  }
  EXPECT_EQ(service().alerts({}).total, serial - 2);
}

TEST_F(Mcc, AFileOfSeveralMessagesIsSplitAndOneCutShortCostsOnlyItself) {
  const std::string whole = sit::write_message(pass(elt, brasilia, manaus), sit::LineEnding::cr_cr_lf);
  const std::string wrapped = sit::in_aftn_envelope(whole, {"KZDCZSZA", "SBBRZSZX", true, 1, noon});
  const auto parts = split_incoming(
      wrapped + "\r\n" + std::string(published.substr(0, 120)) + "\n" + std::string(published) + wrapped,
      "log");
  ASSERT_EQ(parts.size(), 4U);
  const auto receipts = service().ingest(parts);
  EXPECT_THAT(receipts[1].error, testing::StartsWith("line "));
  EXPECT_EQ(receipts[0].messages_out + receipts[2].messages_out + receipts[3].messages_out, 5);
}

TEST_F(Mcc, AnUnreadableMessageIsKeptWithItsLineAndRaisesAnAlarm) {
  const std::string text = replaced(published, "-21.234", "-21.2X4");
  EXPECT_THAT(service().ingest({replaced(text, "\n", "\r\r\n"), "a.txt"}).error,
              testing::StartsWith("line 6: expected the latitude"));
  EXPECT_THAT(last_alarm().text, testing::StartsWith("a.txt: line 6"));
  EXPECT_EQ(service().message(last_alarm().message_id).value().text, text);
  service().acknowledge_alarm(last_alarm().id, "ana");
  EXPECT_EQ(service().alarms(true, 0, 9).total, 0);
  EXPECT_THAT(service().ingest({std::string(5'000'000, '/'), "big"}).error, HasSubstr("limit"));
}

TEST_F(Mcc, L2_NumbersGoOnAcrossRestartsAndWrapAndAResendIsMarked) {
  service().core().outbox.continue_after("RCC-BS", 99'998);
  raise(elt);
  opened.reset();
  raise(coded("ELT", 710, 2));
  request("RESEND 99999-00001");
  EXPECT_THAT(sent("RCC-BS"),
              ElementsAre(HasSubstr("MSG NO: 99999 BRMCC"),
                          testing::StartsWith("/00001 00000/7100/26 117 1205 /185/7112 1. DISTRESS"),
                          testing::ContainsRegex(
                              "^/00002 99999/.*REPEAT OF MESSAGE 99999 .*MSG NO: 00002 BRMCC REF: " + hex_id),
                          testing::StartsWith("/00003 00001/")));
  EXPECT_THAT(sent("RCC-AZ").back(), testing::StartsWith("/00002 00000/"));
  EXPECT_THAT([&] { service().resend("RCC-AZ", 3, 3, "ana"); }, refused("no message 00003"));
}

TEST_F(Mcc, L2_AGapInWhatComesRaisesAnAlarmAndARequest) {
  for (const int number : {99'999, 1, 4, 2, 5}) {
    sit::DopplerAlert message = pass(elt, brasilia, manaus);
    message.header.sender = 3660;
    message.header.number = number;
    service().ingest(message);
  }
  EXPECT_EQ(service().alarms(true, 0, 9).total, 1);
  EXPECT_EQ(last_alarm().text, "messages 00002-00003 from 3660 have not come");
  EXPECT_THAT(sent("USMCC"), ElementsAre(HasSubstr("/RESEND 00002-00003")));
}

TEST_F(Mcc, L1_AnAftnDestinationGetsPrioritySsAndItsReceiptIsNoAlarm) {
  settings.aftn = "SBBRZSZX";
  centre("RCC-BS").aftn = "SBBSYCYX";
  raise(elt);
  service().resend("rcc-bs", 1, 1, "ana");
  EXPECT_THAT(
      sent("RCC-BS"),
      ElementsAre(
          testing::MatchesRegex("ZCZC SBB001 271205 SS SBBSYCYX 271205 SBBRZSZX /00001 00000/.*/ENDMSG NNNN"),
          testing::StartsWith("ZCZC SBB002 271205 SS SBBSYCYX 271205 SBBRZSZX /00002 00001/")));
  EXPECT_EQ(service()
                .ingest({"ZCZC ABC001\r\r\nSS SBBRZSZX\r\r\n271206 SBBSYCYX\r\r\nR 271205 SBBRZSZX\r\r\nNNNN",
                         "aftn"})
                .error,
            "");
  EXPECT_EQ(service().events(0, 1).items.at(0).rule, "L1");
}

TEST_F(Mcc, L3_AnIdleLinkIsCheckedAndTrafficCountsAsACheck) {
  centre("RCC-BS").link_check_s = centre("RCC-CW").link_check_s = 3600;
  service().tick();
  now += 30min;
  raise(elt);
  now += 31min;
  service().tick();
  service().tick();
  EXPECT_THAT(sent("RCC-CW"), ElementsAre(HasSubstr("LINK CHECK")));
  EXPECT_EQ(sent("RCC-BS").size(), 1U);
}

TEST_F(Mcc, L4_AnOperatorsTextReachesEveryCentreOrEveryMcc) {
  service().send_narrative(915, {}, "Recife está fora do ar", "ana");
  service().send_narrative(605, {}, "LUT 7102 is down", "ana");
  EXPECT_THAT(sent("MRCC-BRASIL"), ElementsAre(HasSubstr("/915/7115 /RECIFE ESTA FORA DO AR QQQQ /LASSIT")));
  EXPECT_THAT(sent("USMCC"), ElementsAre(HasSubstr("/605/3660 /LUT 7102 IS DOWN")));
  EXPECT_EQ(service().events(0, 1).items.at(0).who, "ana");
}

TEST_F(Mcc, R10_ADeadLinkFallsBackAndWithoutAFallbackAsksForTheTelephone) {
  test::write_file(folder / "file", "");
  for (Destination& destination : settings.destinations) {
    destination.address.url = folder / "file" / "below";
    destination.fallback_after_s = 0;
  }
  centre("RCC-BS").fallback = {.url = folder / "fax"};
  raise(elt);
  EXPECT_THAT(Exchange(service(), {.serve = false}).drain(), ElementsAre(HasSubstr("RCC-AZ")));
  EXPECT_THAT(test::read_file(folder / "fax/BRMCC_RCC-BS_00001.TXT"), HasSubstr(hex_id));
  EXPECT_THAT(service().alarms(true, 0, 9).items,
              UnorderedElementsAre(testing::Field(&Alarm::text, HasSubstr("RCC-BS take the fallback")),
                                   testing::Field(&Alarm::text, HasSubstr("RCC-AZ are waiting; use fax"))));
  EXPECT_EQ(service().links().at(0).waiting, 1);
}

TEST_F(Mcc, R13_R14_RequestsAreAnsweredAndOtherTextWaitsForTheOperator) {
  request("DECODE C00F4 29578 002C1");
  request("PLACE -3.12, -60.02");
  EXPECT_THAT(sent("RCC-BS"),
              ElementsAre(HasSubstr("SERIAL NUMBER: 42334"), HasSubstr("MANAUS, AM, BRAZIL")));
  request("THE ELT WAS SET OFF BY ACCIDENT");
  EXPECT_EQ(last_alarm().text, "SIT 915 from RCC-BS waits to be read");
}

TEST_F(Mcc, R4_R6_AnOperatorForwardsSuppressesAndIsOnRecord) {
  const std::uint64_t revision = service().revision();
  const std::int64_t id = raise(elt).id;
  EXPECT_NE(service().wait_for_change(revision, 60.0), revision);
  service().acknowledge(id, "ana");
  service().forward(id, "MRCC-BRASIL", "ana");
  EXPECT_EQ(service().alerts({.unacknowledged_only = true}).total, 0);
  service().ingest(pass(elt, brasilia, bahia, 100min));
  EXPECT_EQ(service().alerts({.search = hex_id.substr(0, 6), .unacknowledged_only = true}).total, 1);
  service().ingest(sit::Narrative{{.sender = 3660, .sent = noon, .sit = 925}, hex_id, "OWNER: X"});
  service().suppress(id, true, "the crew is safe", "rui");
  service().ingest(pass(elt, brasilia, curitiba, 200min));
  EXPECT_THAT(sent("MRCC-BRASIL"),
              ElementsAre(HasSubstr("INITIAL ALERT"), HasSubstr("RESOLVED ALERT"), HasSubstr("OWNER: X")));
  EXPECT_THAT(service().story(hex_id).events, testing::Contains(testing::Field(&LogEntry::who, "rui")));
}

TEST_F(Mcc, R15_E1_NextPassesAreNamedAndThreeMissedOnesEndTheSignal) {
  settings.orbits = test::read_file(test::fixture("../../data/demo-orbits.tle"));
  settings.forget_after_h = 1000;
  const std::int64_t id = raise(elt).id;
  service().ingest(pass(elt, brasilia, bahia, 30min));
  EXPECT_THAT(sent("RCC-BS").back(),
              testing::ContainsRegex("NEXT PASS TIMES: RESOLVED - 27 APR 26 [0-9]{4} UTC BRLUT[123] "));
  int hours = 0;
  for (; hours < 60 && !service().alert(id)->ended; ++hours) {
    service().pass_tracked(38'771, *settings.luts[0].site, noon + 1h * hours, noon + 1h * (hours + 1));
    now = noon + 1h * (hours + 1) + 11min;
    service().tick();
  }
  EXPECT_THAT(sent("RCC-BS"), ElementsAre(testing::_, testing::_, HasSubstr("END OF SIGNAL")));
  EXPECT_EQ(sent("RCC-AZ").size(), 2U);
  EXPECT_GT(hours, 10) << "one satellite has no three good passes in half a day";
}

TEST_F(Mcc, T3_T4_ATestNeedsNoticeAndItsParticulars) {
  BeaconTest test{0, "check", "on the ground", "hangar", "", now + 23h, now + 25h, {hex_id}};
  const auto schedule = [&] { return service().schedule_test(test, "ana"); };
  EXPECT_THAT(schedule, refused("24 hours"));
  test.start = now + 24h;
  EXPECT_THAT(schedule, refused("the contact is missing"));
  test.contact = "Ana";
  const std::int64_t id = schedule();
  test.hex_ids.resize(5, hex_id);
  EXPECT_THAT(schedule, refused("30 days"));
  service().ingest(pass(elt, brasilia, manaus, 24h + 30min));
  EXPECT_TRUE(service().alerts({}).items.at(0).test);
  service().cancel_test(id, "ana");
  EXPECT_THAT(service().tests(), IsEmpty());
}

TEST_F(Mcc, T6_InterferenceIsANarrativeAndAPersistentSourceAnAlarm) {
  for (const auto after : {0h, 0h, 2h, 4h}) {
    service().report_interference({noon + after, 406.04e6, {brasilia, chile}});
  }
  EXPECT_THAT(sent("RCC-BS"), ElementsAre(HasSubstr("/185/7112 406 MHZ INTERFERENCE")));
  EXPECT_THAT(last_alarm().text, HasSubstr("report it to ANATEL"));
}

TEST_F(Mcc, G1_G4_TheRegistryKeepsEachChangeAndACancellationNeedsAReason) {
  service().register_beacon("new", hex_id, {{"owner", "Ana"}, {"phone", "1"}, {"colour", "red"}}, "a");
  EXPECT_THAT([&] { service().register_beacon("new", hex_id, owner, "a"); }, refused("registered already"));
  service().register_beacon("change", hex_id, {{"phone", "2"}}, "b");
  EXPECT_EQ(service().registration(hex_id)->fields,
            (Form{{"owner", "Ana"}, {"phone", "2"}, {"colour", "red"}}));
  service().register_beacon("owner", hex_id, {{"owner", "José"}, {"phone", "3"}}, "c");
  EXPECT_EQ(service().registration(hex_id)->fields.size(), 2U);
  EXPECT_EQ(service().registrations("jose", 0, 9).total, 1);
  EXPECT_THAT([&] { service().cancel_registration(hex_id, " ", "d"); }, refused("needs a reason"));
  service().cancel_registration(hex_id, "sold abroad", "d");
  EXPECT_FALSE(service().registration(hex_id));
  EXPECT_EQ(service().registration_history(hex_id).size(), 4U);
}

TEST_F(Mcc, G3_G5_AnEntryIsCheckedAgainstItsHexId) {
  const auto adding = [&](const std::string& id, Form fields) {
    fields.insert(owner.begin(), owner.end());
    return [this, id, fields] { service().register_beacon("new", id, fields, "a"); };
  };
  EXPECT_THAT(adding(hex_id, {{"beacon_type", "plb"}}), refused("the hex ID says ELT"));
  EXPECT_THAT(adding(hex_id, {{"serial_number", "2"}}), refused("the hex ID says 1"));
  EXPECT_THAT(adding("C00F429578002C1", {}), refused("country 512"));
  EXPECT_THAT(adding(hex_id.substr(0, 10) + "12345", {}), refused("holds a position"));
  adding(hex_id, {{"beacon_type", "elt"}, {"tac", "0108"}, {"serial_number", "00001.0"}})();
}

TEST_F(Mcc, G2_ImportReadsWhatSpreadsheetsSave) {
  const std::string plain = "hex_id,owner,phone,tac\n" + hex_id + ",\"Sá, \"\"Zé\"\"\",+55 1,108\n";
  EXPECT_EQ(service().import_registry(plain, "a").added, 1U);
  EXPECT_EQ(service().registration(hex_id)->fields.at("owner"), "Sá, \"Zé\"");
  for (const std::string& saved :
       {"\xEF\xBB\xBFsep=;\r\nBalizas;;\r\n;;;\r\nHex ID;Proprietário;Telefone;TAC;;\r\n=\"" + hex_id +
            "\";\"Sá, \"\"Zé\"\"\";'+55 1;108,0;;\r\n;;;\r\n",
        "PHONE\tOwner\tHEX-ID\tNotes\r +55 1\tS\xE1, \"Z\xE9\"\t" + hex_id.substr(0, 5) + " " +
            hex_id.substr(5)}) {
    const ImportResult result = service().import_registry(saved, "a");
    EXPECT_EQ(result.unchanged, 1U) << (result.errors.empty() ? saved : result.errors[0].cause);
  }
}

TEST_F(Mcc, G2_ImportIsAllOrNothingAndNamesEachRow) {
  const std::string other = id_of(coded("ELT", 710, 2));
  const ImportResult result =
      service().import_registry("hex_id,owner,phone\n" + hex_id + ",\"A\nB\",1\n5.8E+14,B,2\n" + other +
                                    ",,3\n" + hex_id + ",D,4\n" + other + ",E, F,5\n" + other + ",\"G,6\n",
                                "a");
  std::vector<std::string> errors;
  errors.reserve(result.errors.size());
  for (const RowError& error : result.errors) {
    errors.push_back(std::to_string(error.line) + " " + error.cause);
  }
  EXPECT_THAT(errors, ElementsAre(HasSubstr("3 hex ID: a spreadsheet has turned it"),
                                  "4 the owner is missing", HasSubstr("is also in row 2"),
                                  HasSubstr("6 it has 4 cells"), "7 a quotation mark is never closed"));
  EXPECT_EQ(service().registrations("", 0, 9).total, 0);
}

TEST_F(Mcc, M1_M3_M4_M5_TheDailyReportListsEachBeaconOnceAfterItsInquiry) {
  service().register_beacon("new", hex_id, owner, "a");
  const std::int64_t id = raise(elt).id;
  EXPECT_THAT(service().daily_report("2026-04-27", "RCC-BS").note, HasSubstr("No inquiry"));
  EXPECT_THAT([&] { service().record_outcome(id, {"RCC-BS", "false"}, "a"); }, refused("has a cause"));
  service().record_outcome(id, {"RCC-BS", "undetermined"}, "a");
  now += 24h;
  service().record_outcome(id, {"RCC-BS", "false", "mu", "=1+1"}, "a");
  EXPECT_THAT(to_csv(service().daily_report("2026-04-27", "")),
              testing::EndsWith("Case\r\n1,2026-04-27,RCC-BS," + hex_id + ",ELT,yes,yes,false,MU,'=1+1\r\n"));
  EXPECT_THAT(service().daily_report("2026-04-28", "").rows, IsEmpty());
  service().ingest(pass(elt, brasilia, bahia, 100min));
  EXPECT_EQ(service().story(hex_id).alerts.size(), 2U) << "heard after its closing, it is a new alert";
}

TEST_F(Mcc, M2_TheMonthlyReportCountsOutcomes) {
  service().record_outcome(raise(elt).id, {"RCC-BS", "false", "CC"}, "a");
  service().record_outcome(raise(coded("ELT", 366)).id, {"RCC-BS", "real"}, "a");
  EXPECT_THAT(to_csv(service().monthly_report("2026-04")),
              HasSubstr("\nRCC-BS,ELT,2,1,0,1,1,0,0,0,0,1,0,0\r\nTotal,,2,"));
  EXPECT_THAT(to_csv(service().monthly_report("2026-05")), HasSubstr("Total,,0,"));
}

TEST_F(Mcc, M6_M7_TheEventReportIsPrefilledAndItsTextStaysText) {
  service().ingest(meo(elt, brasilia));
  const std::int64_t id = raise(elt).id;
  service().save_event_form(id, {{"narrative", "<b>Two</b> rescued"}, {"role", "only alert"}}, "a");
  EXPECT_THAT(
      service().event_form(id),
      testing::IsSupersetOf(Form{
          {"latitude", "-15.8000"}, {"region", "BS"}, {"meosar_first_alert", "yes"}, {"time", "12:00"}}));
  EXPECT_THAT(to_html(service().event_report(id)), testing::AllOf(HasSubstr("Two"), Not(HasSubstr("<b>"))));
  EXPECT_THAT(to_csv(service().event_report(id)), HasSubstr("Latitude,-15.8000"));
}

TEST_F(Mcc, ADatabaseOfVersion1OpensAndOneOfAnotherMccDoesNot) {
  drivers::sqlite::Database(folder / "mcc.db").execute(test::read_file(test::fixture("mcc-v1/mcc.sql")));
  const Story story = service().story("C00F429578002C1");
  EXPECT_DOUBLE_EQ(story.alerts.at(0).positions.at(1).lon_deg, -35.857);
  EXPECT_EQ(service().ingest({replaced(published, "/5121/", "/5122/"), "again"}).messages_out, 0);
  settings.code = 3660;
  opened.reset();
  EXPECT_THROW(service(), drivers::FileError);
}

/// Two consoles, with the test as the stream between them.
class Pair : public Mcc {
 protected:
  Pair() {
    for (Service* console : {&primary, &backup}) {
      console->core().set_state("paired", "1");
      console->core().set_state("standing_by", "1");
    }
    take_duty(primary.core(), "");
  }

  static void carry(Service& from, Service& to) {
    for (auto row = from.core().database.query("SELECT record FROM mcc_journal"); row.step();) {
      follow_record(to.core(), row.get<std::string>(0));
    }
  }

  void to_both(int serial) {
    for (Service* console : {&primary, &backup}) {
      take_input(console->core(), {sit::write_message(heard(coded("ELT", 710, serial, brasilia)))},
                 Source::stream);
    }
  }

  Service primary{folder / "primary.db", settings};
  Service backup{folder / "backup.db", settings};
};

TEST_F(Pair, L6_L10_TheBackupSendsWhatMayNotHaveArrivedAndThePrimaryDoesNotAgain) {
  to_both(1);  // Delivered.
  primary.core().outbox.mark_delivered("RCC-BS", 1);
  to_both(2);  // Numbered and recorded, but waiting.
  carry(primary, backup);
  let_go_delivered(backup.core(), delivered_so_far(primary.core()));
  to_both(3);  // The primary dies before it records this one.
  take_duty(backup.core(), "CHANGED");
  EXPECT_THAT(texts_to(backup, "RCC-BS"),
              ElementsAre(testing::StartsWith("/00001 00000"), testing::StartsWith("/00002 00000"),
                          HasSubstr("/915/7112 /CHANGED"),
                          testing::ContainsRegex("^/00004 00002.*REPEAT OF MESSAGE 00002"),
                          testing::ContainsRegex("^/00005 00000.*POSSIBLE REPEAT")));
  EXPECT_THAT(texts_to(backup, "USMCC"), ElementsAre(HasSubstr("/605/3660 /CHANGED")));

  for (const int sequence : {3, 4, 5}) {
    backup.core().outbox.mark_delivered("RCC-BS", sequence);
  }
  carry(primary, backup);
  carry(backup, primary);
  let_go_delivered(primary.core(), delivered_so_far(backup.core()));
  take_duty(primary.core(), "");
  EXPECT_EQ(backup.links().at(1).last_number, 5);
  EXPECT_EQ(primary.links().at(1).last_number, 5);
  EXPECT_EQ(primary.links().at(1).waiting, 0);
}

TEST_F(Pair, L5_TheBackupKnowsWhatOperatorsDidAndSendsNothingMeanwhile) {
  primary.register_beacon("new", hex_id, owner, "ana");
  primary.ingest(pass(elt, brasilia, manaus));
  primary.suppress(1, true, "found", "ana");
  carry(primary, backup);
  EXPECT_EQ(backup.registration(hex_id).value().who, "ana");
  EXPECT_TRUE(backup.alert(1).value().suppressed);
  EXPECT_EQ(backup.links().at(1).waiting, 0);
  EXPECT_THAT([&] { backup.send_narrative(915, {}, "HELLO", "rui"); }, refused("standing by"));

  backup.ingest(heard(coded("ELT", 710, 2, curitiba)));
  carry(backup, primary);
  EXPECT_EQ(texts_to(primary, "RCC-CW").size(), 1U);
}

}  // namespace
}  // namespace sarlut::mcc::sample
