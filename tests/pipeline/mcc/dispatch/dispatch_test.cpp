#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, L2_NumbersGoOnAcrossRestartsAndWrapAndAResendIsMarked) {
  commit(service(), [](Transaction& to) { to.outbox().continue_after("RCC-BS", 99'998); });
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
  EXPECT_THAT([&] { service().desk.resend("RCC-AZ", 3, 3, "ana"); }, refused("no message 00003"));
}

TEST_F(Mcc, L1_AnAftnDestinationGetsPrioritySsAndItsReceiptIsNoAlarm) {
  settings.aftn = "SBBRZSZX";
  centre("RCC-BS").aftn = "SBBSYCYX";
  raise(elt);
  service().desk.resend("rcc-bs", 1, 1, "ana");
  EXPECT_THAT(
      sent("RCC-BS"),
      ElementsAre(
          testing::MatchesRegex("ZCZC SBB001 271205 SS SBBSYCYX 271205 SBBRZSZX /00001 00000/.*/ENDMSG NNNN"),
          testing::StartsWith("ZCZC SBB002 271205 SS SBBSYCYX 271205 SBBRZSZX /00002 00001/")));
  EXPECT_EQ(service()
                .intake
                .ingest({"ZCZC ABC001\r\r\nSS SBBRZSZX\r\r\n271206 SBBSYCYX\r\r\nR 271205 SBBRZSZX\r\r\nNNNN",
                         "aftn"})
                .error,
            "");
  EXPECT_EQ(service().archive.events(0, 1).items.at(0).rule, "L1");
}

}  // namespace
}  // namespace sarlut::mcc::sample
