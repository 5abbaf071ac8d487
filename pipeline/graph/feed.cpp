#include "pipeline/graph/feed.hpp"

#include <set>
#include <utility>

#include "pipeline/receive/setup/stopwatch.hpp"

namespace sarlut::graph {
namespace {

std::vector<receive::ChannelPlan> open_channels(receive::PreviewedRecording& recording,
                                                const receive::Settings& settings, const EventSink& sink) {
  std::vector<std::string> warnings;
  std::vector<receive::ChannelPlan> plans = receive::plan_channels(recording, settings, warnings);
  for (const std::string& warning : std::set(warnings.begin(), warnings.end())) {
    sink(Warning{warning});
  }
  for (const receive::ChannelPlan& plan : plans) {
    sink(ChannelOpened{plan.channel, recording.info().live});
  }
  return plans;
}

}  // namespace

Feed::Feed(drivers::Recording& recording, const receive::Settings& settings, const EventSink& sink,
           const Commons& commons)
    : settings_(settings),
      recording_(recording),
      plans_(open_channels(recording_, settings, sink)),
      reader_(recording_, plans_, settings.stop),
      lanes_(plans_.size()),
      delivery_(plans_, commons.workers, commons.neighbourhood, settings.probes, sink) {
  for (const receive::ChannelPlan& plan : plans_) {
    assemblers_.emplace_back(plan);
    sarp_decoders_.emplace_back(plan);
  }
}

template <typename Work>
void Feed::run(const char* node, const Job* job, Work work) {
  if (faulty_) {
    return;
  }
  try {
    const bool traced = settings_.probes.trace && job != nullptr;
    const auto start = traced ? std::chrono::steady_clock::now() : std::chrono::steady_clock::time_point();
    work();
    if (traced && job->raw.plan != nullptr) {
      settings_.probes.trace({node, job->raw.plan->source, start, std::chrono::steady_clock::now()});
    }
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    fault_ = fault_ ? fault_ : std::current_exception();
    faulty_ = true;
  }
}

JobPointer Feed::read() {
  auto job = std::make_shared<Job>(Job{this, blocks_read_});
  run("read", job.get(), [&] {
    const receive::Stopwatch stopwatch(read_seconds_);
    job->raw = reader_.next().value_or(receive::RawBlock{});
  });
  if (job->raw.plan == nullptr) {
    return nullptr;
  }
  ++blocks_read_;
  return job;
}

void Feed::downconvert(Job& job, Workspace& workspace) {
  run("downconvert", &job, [&] {
    receive::RawBlock& raw = job.raw;
    if (const auto count = static_cast<std::size_t>(raw.end_output - raw.first_output); count > 0) {
      dsp::StoredSamples stored;
      {
        const receive::Stopwatch stopwatch(job.findings.seconds.read);
        stored = reader_.load(raw, workspace.stored);
      }
      const receive::Stopwatch stopwatch(job.findings.seconds.downconvert);
      auto samples = workspace.band_pool.lend(count);
      auto outcome = raw.plan->front_end.run(stored, raw.first_output, {samples->data(), count});
      job.findings.counters.unusable_values = static_cast<std::int64_t>(outcome.unusable_values);
      job.findings.signal_seconds = static_cast<double>(count) / raw.plan->band_rate_hz;
      job.band = {std::move(samples), 0, 0, outcome.lock};
      job.stream = std::move(outcome.stream);
    }
    job.band.first = raw.first_output;
    job.band.end = raw.end_output;
    raw.pieces.clear();
  });
}

bool Feed::assemble(Job& job) {
  bool goes_on = false;
  run("assemble", &job, [&] {
    receive::WindowAssembler& assembler = assemblers_[job.raw.plan->index];
    job.windows = assembler.add(std::move(job.band), job.raw.last);
    sarp_decoders_[job.raw.plan->index].add(std::exchange(job.stream, {}), job.raw.last);
    carried_.counters += job.findings.counters;
    carried_.seconds += job.findings.seconds;
    carried_.signal_seconds += job.findings.signal_seconds;
    if (job.windows.empty() && !job.raw.last) {
      return;
    }
    job.findings = std::exchange(carried_, {});
    job.known_until = job.raw.last ? std::nullopt : std::optional(assembler.first_unassembled());
    delivery_.merger().expect(job.raw.plan->time_of(assembler.first_unassembled()));
    job.sarp = sarp_decoders_[job.raw.plan->index].take();
    job.place = jobs_assembled_++;
    goes_on = true;
  });
  return goes_on;
}

bool Feed::admit(const JobPointer& job) {
  if (!job->raw.plan->hands_on_bursts) {
    return true;
  }
  const std::scoped_lock lock(mutex_);
  std::deque<JobPointer>& jobs = lanes_[job->raw.plan->index].jobs;
  jobs.push_back(job);
  return jobs.size() == 1;
}

JobPointer Feed::decode(Job& job, Workspace& workspace) {
  const receive::ChannelPlan& plan = *job.raw.plan;
  Lane& lane = lanes_[plan.index];
  run("decode", &job, [&] {
    receive::WindowDecoder& decoder =
        workspace.decoders.try_emplace(plan.band_rate_hz, plan.band_rate_hz, workspace.pools).first->second;
    for (const receive::Window& window : std::exchange(job.windows, {})) {
      receive::Legacy none;
      decoder.decode(window, plan.hands_on_bursts ? lane.legacy : none, job.findings);
    }
  });
  if (!plan.hands_on_bursts) {
    return nullptr;
  }
  const std::scoped_lock lock(mutex_);
  lane.jobs.pop_front();
  return lane.jobs.empty() ? nullptr : lane.jobs.front();
}

std::size_t Feed::deliver(const JobPointer& job) {
  decoded_.emplace(job->place, job);
  const std::size_t delivered_before = jobs_delivered_;
  for (; !decoded_.empty() && decoded_.begin()->first == jobs_delivered_; ++jobs_delivered_) {
    const JobPointer next = decoded_.extract(decoded_.begin()).mapped();
    run("deliver", next.get(), [&] {
      delivery_.add(std::move(next->sarp));
      delivery_.add(*next->raw.plan, std::move(next->findings), next->known_until, reader_.share_read());
    });
  }
  return jobs_delivered_ - delivered_before;
}

void Feed::follow_neighbours() {
  run("deliver", nullptr, [this] { delivery_.follow_neighbours(); });
}

receive::Report Feed::finish() {
  if (fault_) {
    std::rethrow_exception(fault_);
  }
  receive::Report report = delivery_.finish();
  report.counters += reader_.counters();
  report.seconds.read += read_seconds_;
  report.error = reader_.error();
  return report;
}

}  // namespace sarlut::graph
