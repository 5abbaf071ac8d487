#include "pipeline/process/network/follow.hpp"

#include "pipeline/process/network/follower.hpp"

namespace sarlut::network {
namespace {

void count_bursts(process::Run& run, const std::vector<MemberStatus>& members) {
  MemberStatus sum;
  for (const MemberStatus& member : members) {
    sum.bursts += member.bursts;
    sum.late += member.late;
    sum.repeats += member.repeats;
    sum.refused += member.refused;
  }
  run.count("stations", std::ssize(members));
  run.count("measurements", sum.bursts + sum.repeats);
  run.count("late_measurements", sum.late);
  run.count("repeated_measurements", sum.repeats);
  run.count("refused_measurements", sum.refused);
}

}  // namespace

void follow_stream(process::Run& run, const std::string& name, std::unique_ptr<Feed> feed) {
  Follower follower(std::move(feed));
  run.read_input(name, [&](drivers::RecordingInfo& described) {
    described.container = "stream";
    described.live = true;
    described.station_id = run.settings().input.overrides.station_id;
    run.start_results();
    run.adopt(described);
    for (const std::atomic<bool>* stop = run.settings().receiver.stop; stop == nullptr || !*stop;) {
      const News news = follower.take(0.05);
      for (const std::string& warning : news.warnings) {
        run.add(Warning{warning});
      }
      if (!described.station_id && !news.bursts.empty()) {
        described.station_id = news.bursts.front().channel->station_id;
        run.adopt(described);
      }
      if (const auto now = follower.now()) {
        run.renew_orbits();
        run.add(Progress{*now});
      }
      for (const beacon::Burst& burst : news.bursts) {
        run.add_shared(burst);
      }
    }
  });
  count_bursts(run, follower.members());
}

}  // namespace sarlut::network
