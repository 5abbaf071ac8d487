#include "pipeline/sit/text.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, EveryMachineReadableSitIsRead) {
  int serial = 0;
  const auto expect_alert = [&](sit::Message message, int sit_number) {
    sit::header_of(message).sit = sit_number;
    const Receipt receipt =
        service().intake.ingest({sit::write_message(message, sit::LineEnding::cr_cr_lf), "file"});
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
  EXPECT_EQ(service().archive.alerts({}).total, serial - 2);
}

TEST_F(Mcc, AFileOfSeveralMessagesIsSplitAndOneCutShortCostsOnlyItself) {
  const std::string whole = sit::write_message(pass(elt, brasilia, manaus), sit::LineEnding::cr_cr_lf);
  const std::string wrapped = sit::in_aftn_envelope(whole, {"KZDCZSZA", "SBBRZSZX", true, 1, noon});
  const auto parts = split_incoming(
      wrapped + "\r\n" + std::string(published.substr(0, 120)) + "\n" + std::string(published) + wrapped,
      "log");
  ASSERT_EQ(parts.size(), 4U);
  const auto receipts = service().intake.ingest(parts);
  EXPECT_THAT(receipts[1].error, testing::StartsWith("line "));
  EXPECT_EQ(receipts[0].messages_out + receipts[2].messages_out + receipts[3].messages_out, 5);
}

TEST_F(Mcc, AnUnreadableMessageIsKeptWithItsLineAndRaisesAnAlarm) {
  const std::string text = replaced(published, "-21.234", "-21.2X4");
  EXPECT_THAT(service().intake.ingest({replaced(text, "\n", "\r\r\n"), "a.txt"}).error,
              testing::StartsWith("line 6: expected the latitude"));
  EXPECT_THAT(last_alarm().text, testing::StartsWith("a.txt: line 6"));
  EXPECT_EQ(service().archive.message(last_alarm().message_id).value().text, text);
  service().desk.acknowledge_alarm(last_alarm().id, "ana");
  EXPECT_EQ(service().archive.alarms(true, 0, 9).total, 0);
  EXPECT_THAT(service().intake.ingest({std::string(5'000'000, '/'), "big"}).error, HasSubstr("limit"));
}

TEST_F(Mcc, L2_AGapInWhatComesRaisesAnAlarmAndARequest) {
  for (const int number : {99'999, 1, 4, 2, 5}) {
    sit::DopplerAlert message = pass(elt, brasilia, manaus);
    message.header.sender = 3660;
    message.header.number = number;
    service().intake.ingest(message);
  }
  EXPECT_EQ(service().archive.alarms(true, 0, 9).total, 1);
  EXPECT_EQ(last_alarm().text, "messages 00002-00003 from 3660 have not come");
  EXPECT_THAT(sent("USMCC"), ElementsAre(HasSubstr("/RESEND 00002-00003")));
}

TEST_F(Mcc, R13_R14_RequestsAreAnsweredAndOtherTextWaitsForTheOperator) {
  request("DECODE C00F4 29578 002C1");
  request("PLACE -3.12, -60.02");
  EXPECT_THAT(sent("RCC-BS"),
              ElementsAre(HasSubstr("SERIAL NUMBER: 42334"), HasSubstr("MANAUS, AM, BRAZIL")));
  request("THE ELT WAS SET OFF BY ACCIDENT");
  EXPECT_EQ(last_alarm().text, "SIT 915 from RCC-BS waits to be read");
}

TEST_F(Mcc, T6_InterferenceIsANarrativeAndAPersistentSourceAnAlarm) {
  for (const auto after : {0h, 0h, 2h, 4h}) {
    service().intake.report_interference({noon + after, 406.04e6, {brasilia, chile}});
  }
  EXPECT_THAT(sent("RCC-BS"), ElementsAre(HasSubstr("/185/7112 406 MHZ INTERFERENCE")));
  EXPECT_THAT(last_alarm().text, HasSubstr("report it to ANATEL"));
}

}  // namespace
}  // namespace sarlut::mcc::sample
