#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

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
  EXPECT_THAT(service().archive.alarms(true, 0, 9).items,
              UnorderedElementsAre(testing::Field(&Alarm::text, HasSubstr("RCC-BS take the fallback")),
                                   testing::Field(&Alarm::text, HasSubstr("RCC-AZ are waiting; use fax"))));
  EXPECT_EQ(service().archive.links().at(0).waiting, 1);
}

TEST_F(Mcc, R10_EachDistressThatSticksRaisesAnAlarmAndAllAreOverOnceTheLinkWorks) {
  test::write_file(folder / "file", "");
  for (Destination& destination : settings.destinations) {
    destination.address.url = folder / (destination.name == "RCC-BS" ? "file" : "out") / destination.name;
    destination.fallback_after_s = 0;
  }
  raise(elt);
  Exchange exchange(service(), {.serve = false});
  EXPECT_EQ(exchange.drain().size(), 1U);
  service().timers.tick();
  for (const Alarm& alarm : service().archive.alarms(true, 0, 9).items) {
    service().desk.acknowledge_alarm(alarm.id, "ana");
  }
  EXPECT_EQ(service().archive.outstanding().waiting_messages, 1);

  const std::string second = raise(coded("ELT", 710, 2)).hex_id;
  service().timers.tick();
  service().timers.tick();
  EXPECT_EQ(service().archive.outstanding().alarms, 1);
  EXPECT_THAT(last_alarm().text, HasSubstr(second + " has not reached RCC-BS"));

  std::filesystem::remove(folder / "file");
  EXPECT_THAT(exchange.drain(), IsEmpty());
  service().timers.tick();
  EXPECT_EQ(service().archive.outstanding().alarms + service().archive.outstanding().waiting_messages, 0);
  EXPECT_THAT(service().archive.alarms_after(0), testing::Each(testing::Field(&Alarm::over, now)));
}

}  // namespace
}  // namespace sarlut::mcc::sample
