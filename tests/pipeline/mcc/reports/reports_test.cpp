#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, M1_M3_M4_M5_TheDailyReportListsEachBeaconOnceAfterItsInquiry) {
  service().registry.enter(RegistryAction::add, hex_id, owner, "a");
  const std::int64_t id = raise(elt).id;
  EXPECT_THAT(service().reports.daily_report("2026-04-27", "RCC-BS").note, HasSubstr("No inquiry"));
  EXPECT_THAT(
      [&] {
        service().desk.record_outcome(id, {"RCC-BS", InquiryResult::false_alert}, "a");
      },
      refused("has a cause"));
  service().desk.record_outcome(id, {"RCC-BS", InquiryResult::undetermined}, "a");
  now += 24h;
  service().desk.record_outcome(id, {"RCC-BS", InquiryResult::false_alert, "mu", "=1+1"}, "a");
  EXPECT_THAT(to_csv(service().reports.daily_report("2026-04-27", "")),
              testing::EndsWith("Case\r\n1,2026-04-27,RCC-BS," + hex_id + ",ELT,yes,yes,false,MU,'=1+1\r\n"));
  EXPECT_THAT(service().reports.daily_report("2026-04-28", "").rows, IsEmpty());
  service().intake.ingest(pass(elt, brasilia, bahia, 100min));
  EXPECT_EQ(service().archive.story(hex_id).alerts.size(), 2U)
      << "heard after its closing, it is a new alert";
}

TEST_F(Mcc, M2_TheMonthlyReportCountsOutcomes) {
  service().desk.record_outcome(raise(elt).id, {"RCC-BS", InquiryResult::false_alert, "CC"}, "a");
  service().desk.record_outcome(raise(coded("ELT", 366)).id, {"RCC-BS", InquiryResult::real}, "a");
  EXPECT_THAT(to_csv(service().reports.monthly_report("2026-04")),
              HasSubstr("\nRCC-BS,ELT,2,1,0,1,1,0,0,0,0,1,0,0\r\nTotal,,2,"));
  EXPECT_THAT(to_csv(service().reports.monthly_report("2026-05")), HasSubstr("Total,,0,"));
}

TEST_F(Mcc, M6_M7_TheEventReportIsPrefilledAndItsTextStaysText) {
  service().intake.ingest(meo(elt, brasilia));
  const std::int64_t id = raise(elt).id;
  service().desk.save_event_form(id, {{"narrative", "<b>Two</b> rescued"}, {"role", "only alert"}}, "a");
  EXPECT_THAT(
      service().reports.event_form(id),
      testing::IsSupersetOf(FieldMap{
          {"latitude", "-15.8000"}, {"region", "BS"}, {"meosar_first_alert", "yes"}, {"time", "12:00"}}));
  EXPECT_THAT(to_html(service().reports.event_report(id)),
              testing::AllOf(HasSubstr("Two"), Not(HasSubstr("<b>"))));
  EXPECT_THAT(to_csv(service().reports.event_report(id)), HasSubstr("Latitude,-15.8000"));
}

TEST_F(Mcc, M6_AQuarterHoldsTheEventReportOfEachRealDistress) {
  const Alert written = raise(elt);
  const Alert unwritten = raise(coded("PLB"));
  service().desk.save_event_form(written.id, {{"narrative", "Found at dawn"}}, "a");
  service().desk.record_outcome(written.id, {"RCC-BS", InquiryResult::real}, "a");
  service().desk.record_outcome(unwritten.id, {"RCC-BS", InquiryResult::real}, "a");
  service().desk.record_outcome(raise(coded("EPIRB")).id, {"RCC-BS", InquiryResult::false_alert, "MU"}, "a");
  const Report report = service().reports.quarterly_report("2026-q2");
  EXPECT_THAT(report.rows,
              ElementsAre(testing::Contains("Found at dawn"), testing::Contains(unwritten.hex_id)));
  EXPECT_EQ(report.note, "Not filled in yet: " + unwritten.hex_id + ".");
  EXPECT_THAT(to_html(report), HasSubstr("<td>v) Narrative</td><td>Found at dawn</td>"));
  EXPECT_THAT(service().reports.quarterly_report("2026-Q1").rows, IsEmpty());
  EXPECT_THAT([&] { (void)service().reports.quarterly_report("2026-Q5"); }, refused("like 2026-Q2"));
}

}  // namespace
}  // namespace sarlut::mcc::sample
