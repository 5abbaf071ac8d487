#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/store/messages.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

TEST_F(Mcc, ADatabaseOfVersion1OpensAndOneOfAnotherMccDoesNot) {
  drivers::sqlite::Database(folder / "mcc.db").execute(test::read_file(test::fixture("mcc-v1/mcc.sql")));
  const Story story = service().archive.story("C00F429578002C1");
  EXPECT_DOUBLE_EQ(story.alerts.at(0).positions.at(1).lon_deg, -35.857);
  EXPECT_EQ(service().intake.ingest({replaced(published, "/5121/", "/5122/"), "again"}).messages_out, 0);
  settings.code = 3660;
  opened.reset();
  EXPECT_THROW(service(), drivers::FileError);
}

TEST_F(Mcc, AFailedAttemptUndoesOnlyItselfAndReadersSeeOnlyWhatIsCommitted) {
  Transaction to(service().store);
  store::add_alarm(to, AlarmKind::gap, "kept");
  EXPECT_EQ(to.attempt([&] {
    store::add_alarm(to, AlarmKind::link, "undone");
    throw std::runtime_error("why");
  }),
            "why");
  EXPECT_THAT(service().archive.alarms_after(0), IsEmpty());
  to.commit();
  EXPECT_THAT(service().archive.alarms_after(0), ElementsAre(testing::Field(&Alarm::kind, AlarmKind::gap)));
}

}  // namespace
}  // namespace sarlut::mcc::sample
