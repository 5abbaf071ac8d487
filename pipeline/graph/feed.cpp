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

receive::Workers traced(const receive::Workers& workers, const receive::Probes& probes) {
  if (!probes.trace) {
    return workers;
  }
  receive::Workers tracing = workers;
  tracing.run = [&](std::size_t jobs, const receive::Workers::Job& job) {
    workers.run(jobs, [&](std::size_t index) {
      const auto start = std::chrono::steady_clock::now();
      job(index);
      probes.trace({"merge task", 0, start, std::chrono::steady_clock::now()});
    });
  };
  return tracing;
}

}  // namespace

Feed::Feed(drivers::Recording& recording, const receive::Settings& settings, const EventSink& sink,
           const Commons& commons)
    : settings_(settings),
      recording_(recording),
      plans_(open_channels(recording_, settings, sink)),
      reader_(recording_, plans_, settings.stop),
      lanes_(plans_.size()),
      workers_(traced(commons.workers, settings.probes)),
      merger_(plans_, workers_, commons.neighbourhood),
      delivery_(plans_, settings.probes, merger_.released_until(), sink) {
  for (const receive::ChannelPlan& plan : plans_) {
    assemblers_.emplace_back(plan);
    sarp_decoders_.emplace_back(plan);
  }
  // A pipe's first samples may be long in coming.
  write(nullptr);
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
    merger_.expect(job.raw.plan->time_of(assembler.first_unassembled()));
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
        workspace.decoders
            .try_emplace(plan.band_rate_hz, plan.band_rate_hz, workspace.pools, workspace.search)
            .first->second;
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

receive::Release Feed::release() {
  receive::Release released;
  double seconds = 0.0;
  {
    const receive::Stopwatch stopwatch(seconds);
    released = merger_.release();
    released.memory = settings_.probes.checkpoint ? merger_.memory() : 0;
  }
  released.seconds = seconds;
  return released;
}

std::vector<JobPointer> Feed::merge(const JobPointer& job) {
  decoded_.emplace(job->place, job);
  std::vector<JobPointer> merged;
  for (; !decoded_.empty() && decoded_.begin()->first == jobs_merged_; ++jobs_merged_) {
    Job& next = *merged.emplace_back(decoded_.extract(decoded_.begin()).mapped());
    run("merge", &next, [&] {
      merger_.add(*next.raw.plan, std::move(next.findings.pending_bursts),
                  std::exchange(next.findings.blocks, {}), next.known_until);
      next.release = release();
    });
  }
  return merged;
}

void Feed::deliver(Job& job) {
  run("deliver", &job, [&] {
    delivery_.add(std::move(job.sarp));
    delivery_.add(*job.raw.plan, std::move(job.findings), job.known_until, reader_.share_read());
    delivery_.add(job.release);
  });
}

void Feed::write(const Job* job) {
  if (settings_.after_delivery) {
    run("write", job, [this] {
      const receive::Stopwatch stopwatch(write_seconds_);
      settings_.after_delivery();
    });
  }
}

void Feed::follow_neighbours() {
  // With many neighbours, one of them advances all the time.
  constexpr auto least_step = std::chrono::milliseconds(100);
  run("deliver", nullptr, [&] {
    if (merger_.follow_neighbours() && merger_.released_until() >= delivery_.told_until() + least_step) {
      delivery_.add(release());
    }
  });
  write(nullptr);
}

receive::Report Feed::finish() {
  if (fault_) {
    std::rethrow_exception(fault_);
  }
  receive::Report report = delivery_.finish();
  report.counters += reader_.counters();
  report.seconds.read += read_seconds_;
  report.seconds.deliver += write_seconds_;
  report.error = reader_.error();
  return report;
}

}  // namespace sarlut::graph
