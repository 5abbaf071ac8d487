#include "pipeline/graph/receiver.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/flow_graph.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <condition_variable>
#include <map>

#include "pipeline/graph/feed.hpp"

namespace sarlut::graph {
namespace {

namespace flow = tbb::flow;

constexpr int any_node = tbb::task_arena::automatic;

/// TBB starts no more workers than there are cores unless it is told to. The least of all limits that are
/// alive holds, so there is one, for good; each arena keeps to its own size.
void allow_any_number_of_workers() {
  constexpr std::size_t most_threads = 256;
  [[gnu::used]] static const auto* const control =
      new tbb::global_control(tbb::global_control::max_allowed_parallelism,
                              std::max<std::size_t>(most_threads, 2 * tbb::info::default_concurrency()));
}

/// The threads of one graph, and what each works with.
class Crew {
 public:
  /// `with_caller` keeps one of the places for the thread that waits for the graph.
  Crew(const receive::Settings& settings, bool with_caller)
      : arena(tbb::task_arena::constraints(settings.numa_node.value_or(any_node), threads_in_use(settings)),
              with_caller ? 1 : 0) {
    allow_any_number_of_workers();
    commons.workers.run = [](std::size_t jobs, const receive::Workers::Job& job) {
      // Isolated, so that a waiting thread takes no node of the graph, which might be waiting for this one.
      tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, jobs, job); });
    };
    commons.workers.search = [this]() -> receive::SecondGenerationSearch& { return workspace().search; };
  }

  [[nodiscard]] Workspace& workspace() { return workspaces_.local(); }
  [[nodiscard]] std::size_t threads() const { return arena.max_concurrency(); }

  tbb::task_arena arena;
  Commons commons;

 private:
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

using DecodeNode = flow::multifunction_node<JobPointer, std::tuple<JobPointer>>;

DecodeNode decode_node(flow::graph& graph, Crew& crew) {
  return {graph, flow::unlimited, [&crew](JobPointer job, DecodeNode::output_ports_type& ports) {
            while (job) {
              JobPointer next = job->feed->decode(*job, crew.workspace());
              std::get<0>(ports).try_put(std::exchange(job, std::move(next)));
            }
          }};
}

/// read -> downconvert -> assemble -> decode -> merge -> deliver -> write.
/// A job ends at the assembler or after the last node.
void run_file_graph(Feed& feed, Crew& crew) {
  using Reader = flow::multifunction_node<flow::continue_msg, std::tuple<JobPointer>>;
  using Assembler = flow::multifunction_node<JobPointer, std::tuple<JobPointer, flow::continue_msg>>;
  using Merger = flow::multifunction_node<JobPointer, std::tuple<JobPointer>>;

  flow::graph graph;
  Reader read(graph, flow::serial, [&](flow::continue_msg /*token*/, Reader::output_ports_type& ports) {
    if (const JobPointer job = feed.read()) {
      std::get<0>(ports).try_put(job);
    }
  });
  flow::function_node<JobPointer, JobPointer> downconvert(graph, flow::unlimited, [&](const JobPointer& job) {
    feed.downconvert(*job, crew.workspace());
    return job;
  });
  flow::sequencer_node<JobPointer> in_order(graph, [](const JobPointer& job) { return job->place; });
  Assembler assemble(graph, flow::serial, [&](const JobPointer& job, Assembler::output_ports_type& ports) {
    if (feed.assemble(*job)) {
      std::get<0>(ports).try_put(job);
    } else {
      std::get<1>(ports).try_put({});
    }
  });
  DecodeNode decode = decode_node(graph, crew);
  Merger merge(graph, flow::serial, [&](const JobPointer& job, Merger::output_ports_type& ports) {
    for (const JobPointer& merged : feed.merge(job)) {
      std::get<0>(ports).try_put(merged);
    }
  });
  // A serial node takes its input first in, first out.
  flow::function_node<JobPointer, JobPointer> deliver(graph, flow::serial, [&](const JobPointer& job) {
    feed.deliver(*job);
    return job;
  });
  flow::function_node<JobPointer> write(graph, flow::serial,
                                        [&](const JobPointer& job) { feed.write(job.get()); });

  make_edge(flow::output_port<0>(read), downconvert);
  make_edge(downconvert, in_order);
  make_edge(in_order, assemble);
  make_edge(flow::output_port<0>(assemble), decode);
  make_edge(flow::output_port<1>(assemble), read);
  make_edge(flow::output_port<0>(decode), merge);
  make_edge(flow::output_port<0>(merge), deliver);
  make_edge(deliver, write);
  make_edge(write, read);
  // A job takes a token when it is read, and gives it back when it ends; that bounds memory. With fewer,
  // threads stand idle while a slow window holds up the delivery of those after it.
  constexpr std::size_t tokens_per_thread = 4;
  for (std::size_t token = 0; token < tokens_per_thread * crew.threads(); ++token) {
    read.try_put({});
  }
  graph.wait_for_all();
}

}  // namespace

/// decode -> merge, deliver and write. A live source has a thread that waits for its samples anyway, and that
/// thread assembles its windows: waking a worker for each short block would cost more than the block does.
class LiveGraph::State {
 public:
  State(const receive::Settings& settings, bool for_several) : crew_(settings, false) {
    crew_.commons.neighbourhood.expected = for_several;
    crew_.arena.execute([this] { nodes_ = std::make_unique<Nodes>(*this); });
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { nodes_->graph.wait_for_all(); }

  receive::Report receive(drivers::Recording& recording, const receive::Settings& settings,
                          const EventSink& sink) {
    Feed feed(recording, settings, sink, crew_.commons);
    Member member;
    join(feed, member);
    Workspace workspace;
    while (const JobPointer job = feed.read()) {
      feed.downconvert(*job, workspace);
      if (feed.assemble(*job)) {
        // A longer backlog stays in the radio's ring, where it is seen.
        member.wait_for_fewer_than(crew_.threads() + 2, 1);
        submit(job);
      }
    }
    member.wait_for_fewer_than(1, 0);
    leave(feed);
    return feed.finish();
  }

 private:
  /// Counts one feed's jobs in the graph.
  class Member {
   public:
    void wait_for_fewer_than(std::size_t limit, std::size_t then_added) {
      std::unique_lock lock(mutex_);
      fewer_.wait(lock, [&] { return jobs_ < limit; });
      jobs_ += then_added;
    }
    void remove(std::size_t jobs) {
      const std::scoped_lock lock(mutex_);
      jobs_ -= jobs;
      fewer_.notify_one();
    }

   private:
    std::mutex mutex_;
    std::condition_variable fewer_;
    std::size_t jobs_ = 0;
  };

  struct Nodes {
    explicit Nodes(State& state)
        : decode(decode_node(graph, state.crew_)),
          deliver(graph, flow::serial, [&state](const JobPointer& job) { state.deliver(job); }) {
      make_edge(flow::output_port<0>(decode), deliver);
    }

    flow::graph graph;
    DecodeNode decode;
    flow::function_node<JobPointer> deliver;
  };

  void join(Feed& feed, Member& member) {
    const std::scoped_lock lock(mutex_);
    members_.emplace_back(&feed, &member);
    crew_.commons.neighbourhood.mergers.push_back(&feed.merger());
  }

  void leave(const Feed& feed) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(members_, [&feed](const auto& member) { return member.first == &feed; });
    std::erase(crew_.commons.neighbourhood.mergers, &feed.merger());
  }

  void submit(const JobPointer& job) {
    if (job->feed->admit(job)) {
      nodes_->graph.reserve_wait();
      crew_.arena.enqueue([this, job] {
        nodes_->decode.try_put(job);
        nodes_->graph.release_wait();
      });
    }
  }

  void deliver(const JobPointer& job) {
    const std::scoped_lock lock(mutex_);
    const std::vector<JobPointer> ended = job->feed->merge(job);
    for (const JobPointer& merged : ended) {
      job->feed->deliver(*merged);
      job->feed->write(merged.get());
    }
    for (const auto& [feed, member] : members_) {
      if (feed == job->feed) {
        member->remove(ended.size());
      } else {
        feed->follow_neighbours();
      }
    }
  }

  Crew crew_;
  std::mutex mutex_;  ///< Guards the members, and their deliveries.
  std::vector<std::pair<Feed*, Member*>> members_;
  std::unique_ptr<Nodes> nodes_;
};

LiveGraph::LiveGraph(const receive::Settings& settings, bool for_several)
    : state_(std::make_unique<State>(settings, for_several)) {}

LiveGraph::~LiveGraph() = default;

receive::Report LiveGraph::receive(drivers::Recording& recording, const receive::Settings& settings,
                                   const EventSink& sink) {
  return state_->receive(recording, settings, sink);
}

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
  if (recording.info().live) {
    return LiveGraph(settings, false).receive(recording, settings, sink);
  }
  Crew crew(settings, true);
  Feed feed(recording, settings, sink, crew.commons);
  crew.arena.execute([&] { run_file_graph(feed, crew); });
  return feed.finish();
}

}  // namespace sarlut::graph
