#include "pipeline/graph/receiver.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/flow_graph.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <map>
#include <set>

#include "pipeline/receive/merge/delivery.hpp"
#include "pipeline/receive/setup/stopwatch.hpp"
#include "pipeline/receive/windows/block_reader.hpp"

namespace sarlut::graph {
namespace {

namespace flow = tbb::flow;

constexpr int any_node = tbb::task_arena::automatic;

/// One block of one channel, through all its stages. Only one node holds it at a time.
struct Job {
  std::size_t place = 0;  ///< In the order of the next sequencer.
  receive::RawBlock raw;
  receive::BandBlock band;
  std::vector<receive::Window> windows;
  std::optional<std::int64_t> known_until;
  receive::Findings findings;
  dsp::PhaseMeans stream;
  receive::SarpFindings sarp;
};
using JobPointer = std::shared_ptr<Job>;

/// The stages. Those that keep state run one at a time and in the order of reading, so that the results do
/// not depend on the threads; `downconvert` and `decode` run on any number at once.
class Stages {
 public:
  Stages(drivers::Recording& recording, const std::vector<receive::ChannelPlan>& plans,
         const receive::Settings& settings, const receive::Workers& workers, const EventSink& sink)
      : reader_(recording, plans, settings.stop), delivery_(plans, workers, settings.probes, sink) {
    for (const receive::ChannelPlan& plan : plans) {
      assemblers_.emplace_back(plan);
      sarp_decoders_.emplace_back(plan);
    }
  }

  JobPointer read() {
    const receive::Stopwatch stopwatch(read_seconds_);
    auto raw = reader_.next();
    return raw ? std::make_shared<Job>(Job{blocks_read_++, std::move(*raw)}) : nullptr;
  }

  void downconvert(Job& job) {
    const receive::Stopwatch stopwatch(job.findings.seconds.downconvert);
    receive::RawBlock& raw = job.raw;
    const auto count = static_cast<std::size_t>(raw.end_output - raw.first_output);
    if (count > 0) {
      auto samples = band_pool_.lend(count);
      auto outcome = raw.plan->front_end.run(raw.samples, raw.first_output, {samples->data(), count});
      job.findings.counters.unusable_values = static_cast<std::int64_t>(outcome.unusable_values);
      job.findings.signal_seconds = static_cast<double>(count) / raw.plan->band_rate_hz;
      job.band = {std::move(samples), 0, 0, outcome.lock};
      job.stream = std::move(outcome.stream);
    }
    job.band.first = raw.first_output;
    job.band.end = raw.end_output;
    raw.buffer.reset();
  }

  /// Returns whether the job goes on: it has completed a window, or ended its channel.
  bool assemble(Job& job) {
    receive::WindowAssembler& assembler = assemblers_[job.raw.plan->index];
    job.windows = assembler.add(std::move(job.band), job.raw.last);
    sarp_decoders_[job.raw.plan->index].add(std::exchange(job.stream, {}), job.raw.last);
    carried_.counters += job.findings.counters;
    carried_.seconds += job.findings.seconds;
    carried_.signal_seconds += job.findings.signal_seconds;
    if (job.windows.empty() && !job.raw.last) {
      return false;
    }
    job.findings = std::exchange(carried_, {});
    job.known_until = job.raw.last ? std::nullopt : std::optional(assembler.first_unassembled());
    job.sarp = sarp_decoders_[job.raw.plan->index].take();
    job.place = batches_assembled_++;
    return true;
  }

  void decode(Job& job) {
    const double rate_hz = job.raw.plan->band_rate_hz;
    for (const receive::Window& window : std::exchange(job.windows, {})) {
      decoders_.local().try_emplace(rate_hz, rate_hz).first->second.decode(window, job.findings);
    }
  }

  void deliver(Job& job) {
    delivery_.add(std::move(job.sarp));
    delivery_.add(*job.raw.plan, std::move(job.findings), job.known_until, reader_.share_read());
  }

  receive::Report finish() {
    receive::Report report = delivery_.finish();
    report.counters += reader_.counters();
    report.seconds.read = read_seconds_;
    report.error = reader_.error();
    return report;
  }

 private:
  receive::BufferPool<dsp::Sample> band_pool_;
  receive::BlockReader reader_;
  std::vector<receive::WindowAssembler> assemblers_;
  std::vector<receive::SarpDecoder> sarp_decoders_;
  tbb::enumerable_thread_specific<std::map<double, receive::WindowDecoder>> decoders_;
  receive::Delivery delivery_;
  receive::Findings carried_;  ///< From blocks that completed no window.
  std::size_t blocks_read_ = 0;
  std::size_t batches_assembled_ = 0;
  double read_seconds_ = 0.0;
};

/// read -> downconvert -> assemble -> decode -> deliver. A job takes a token when it is read, and gives it
/// back when it ends, at the assembler or after delivery; so memory is bounded by `tokens`.
void run_graph(Stages& stages, std::size_t tokens,
               const std::function<void(const receive::NodeRun&)>& trace) {
  using Stage = flow::function_node<JobPointer, JobPointer>;
  using Sequencer = flow::sequencer_node<JobPointer>;
  using Assembler = flow::multifunction_node<JobPointer, std::tuple<JobPointer, flow::continue_msg>>;
  using Reader = flow::multifunction_node<flow::continue_msg, std::tuple<JobPointer>>;
  const auto place_of = [](const JobPointer& job) { return job->place; };
  const auto now = [] { return std::chrono::steady_clock::now(); };
  const auto note = [&](const char* node, const Job& job, std::chrono::steady_clock::time_point start) {
    if (trace) {
      trace({node, job.raw.plan->source, start, now()});
    }
  };
  const auto run = [&](const char* node, void (Stages::*stage)(Job&), const JobPointer& job) {
    const auto start = now();
    (stages.*stage)(*job);
    note(node, *job, start);
    return job;
  };

  flow::graph graph;
  Reader read(graph, flow::serial, [&](flow::continue_msg /*token*/, Reader::output_ports_type& ports) {
    const auto start = now();
    if (const JobPointer job = stages.read()) {
      note("read", *job, start);
      std::get<0>(ports).try_put(job);
    }
  });
  Stage downconvert(graph, flow::unlimited,
                    [&](const JobPointer& job) { return run("downconvert", &Stages::downconvert, job); });
  Sequencer blocks_in_order(graph, place_of);
  Assembler assemble(graph, flow::serial, [&](const JobPointer& job, Assembler::output_ports_type& ports) {
    const auto start = now();
    const bool goes_on = stages.assemble(*job);
    note("assemble", *job, start);
    if (goes_on) {
      std::get<0>(ports).try_put(job);
    } else {
      std::get<1>(ports).try_put({});
    }
  });
  Stage decode(graph, flow::unlimited,
               [&](const JobPointer& job) { return run("decode", &Stages::decode, job); });
  Sequencer windows_in_order(graph, place_of);
  flow::function_node<JobPointer> deliver(
      graph, flow::serial, [&](const JobPointer& job) { run("deliver", &Stages::deliver, job); });

  make_edge(flow::output_port<0>(read), downconvert);
  make_edge(downconvert, blocks_in_order);
  make_edge(blocks_in_order, assemble);
  make_edge(flow::output_port<0>(assemble), decode);
  make_edge(flow::output_port<1>(assemble), read);
  make_edge(decode, windows_in_order);
  make_edge(windows_in_order, deliver);
  make_edge(deliver, read);
  for (std::size_t token = 0; token < tokens; ++token) {
    read.try_put({});
  }
  graph.wait_for_all();
}

receive::Workers workers_of(const tbb::task_arena& arena) {
  const auto run = [](std::size_t jobs, const receive::Workers::Job& job) {
    // Isolated, so that a waiting thread takes no node of the graph, which might be waiting for this one.
    tbb::this_task_arena::isolate([&] {
      tbb::parallel_for(std::size_t{0}, jobs,
                        [&](std::size_t index) { job(index, tbb::this_task_arena::current_thread_index()); });
    });
  };
  return {static_cast<std::size_t>(arena.max_concurrency()), run};
}

/// TBB starts no more workers than there are cores unless it is told to. The least of all limits that are
/// alive holds, so there is one, for good; each arena keeps to its own size.
void allow_any_number_of_workers() {
  constexpr std::size_t most_threads = 256;
  [[gnu::used]] static const auto* const control =
      new tbb::global_control(tbb::global_control::max_allowed_parallelism,
                              std::max<std::size_t>(most_threads, 2 * tbb::info::default_concurrency()));
}

}  // namespace

int threads_in_use(const receive::Settings& settings) {
  return settings.threads > 0 ? settings.threads
                              : tbb::info::default_concurrency(settings.numa_node.value_or(any_node));
}

std::vector<int> numa_nodes() {
  std::vector<int> nodes = tbb::info::numa_nodes();
  std::erase(nodes, any_node);
  return nodes;
}

receive::Report receive(drivers::Recording& recording, const receive::Settings& settings,
                        const EventSink& sink) {
  std::vector<std::string> warnings;
  receive::PreviewedRecording previewed(recording);
  const std::vector<receive::ChannelPlan> plans = receive::plan_channels(previewed, settings, warnings);
  for (const std::string& warning : std::set(warnings.begin(), warnings.end())) {
    sink(Warning{warning});
  }
  for (const receive::ChannelPlan& plan : plans) {
    sink(ChannelOpened{plan.channel, recording.info().live});
  }

  const int threads = threads_in_use(settings);
  allow_any_number_of_workers();
  // A live read waits for its samples, and keeps a thread while it does.
  tbb::task_arena arena(tbb::task_arena::constraints(settings.numa_node.value_or(any_node),
                                                     recording.info().live ? threads + 1 : threads));
  Stages stages(previewed, plans, settings, workers_of(arena), sink);
  arena.execute([&] { run_graph(stages, threads + 2, settings.probes.trace); });
  return stages.finish();
}

}  // namespace sarlut::graph
