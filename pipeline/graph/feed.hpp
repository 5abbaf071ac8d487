#pragma once

#include <deque>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "pipeline/receive/merge/delivery.hpp"
#include "pipeline/receive/windows/block_reader.hpp"

namespace sarlut::graph {

class Feed;

/// One block of one channel, through all its stages. Only one node holds it at a time.
struct Job {
  Feed* feed = nullptr;
  std::size_t place = 0;  ///< Among the feed's blocks, and after assembly among its jobs that go on.
  receive::RawBlock raw;
  receive::BandBlock band;
  std::vector<receive::Window> windows;
  std::optional<std::int64_t> known_until;
  receive::Findings findings;
  dsp::PhaseMeans stream;
  receive::SarpFindings sarp;
  receive::Release release;
};
using JobPointer = std::shared_ptr<Job>;

/// What one thread needs for any feed's stages. Each has pools of its own, since writing to memory that lies
/// in another core's cache is slow.
struct Workspace {
  receive::BufferPool<dsp::Sample> band_pool;
  receive::WindowPools pools;
  dsp::AlignedVector<std::byte> stored;
  receive::SecondGenerationSearch search;
  std::map<double, receive::WindowDecoder> decoders;  ///< By band rate.
};

/// What the feeds of one graph have in common.
struct Commons {
  receive::Workers workers;
  receive::Neighbourhood neighbourhood;
};

/// One recording's stages. Those that keep state run one at a time and in the order of reading, so that the
/// results do not depend on the threads; `downconvert` and `decode` run on any number at once.
class Feed {
 public:
  /// Plans the channels, and tells the sink of them.
  Feed(drivers::Recording& recording, const receive::Settings& settings, const EventSink& sink,
       const Commons& commons);

  /// Null at the end, and after a fault.
  JobPointer read();
  void downconvert(Job& job, Workspace& workspace);
  /// Returns whether the job goes on: it has completed a window, or ended its channel.
  bool assemble(Job& job);
  /// Whether it can be decoded now. If not, `decode` returns it after the job that it waits for.
  bool admit(const JobPointer& job);
  [[nodiscard]] JobPointer decode(Job& job, Workspace& workspace);
  /// Takes decoded jobs in any order. Returns those whose turn has come, to be delivered in that order.
  std::vector<JobPointer> merge(const JobPointer& job);
  void deliver(Job& job);
  /// Has the sink catch up with what was delivered, by that job if any.
  void write(const Job* job);
  /// Merges and delivers what was waiting for the neighbours.
  void follow_neighbours();

  [[nodiscard]] const receive::BurstMerger& merger() const { return merger_; }
  /// After the last job has ended. Throws what a stage or the sink threw.
  receive::Report finish();

 private:
  /// A channel's windows that wait for each other.
  struct Lane {
    receive::Legacy legacy;
    std::deque<JobPointer> jobs;  ///< The first is being decoded.
  };

  /// Traces the work. A fault in it ends this feed, and no other.
  template <typename Work>
  void run(const char* node, const Job* job, Work work);
  [[nodiscard]] receive::Release release();

  const receive::Settings& settings_;
  receive::PreviewedRecording recording_;
  std::vector<receive::ChannelPlan> plans_;
  receive::BlockReader reader_;
  std::vector<receive::WindowAssembler> assemblers_;
  std::vector<receive::SarpDecoder> sarp_decoders_;
  receive::Findings carried_;  ///< From blocks that completed no window.
  std::size_t blocks_read_ = 0;
  std::size_t jobs_assembled_ = 0;
  double read_seconds_ = 0.0;

  std::mutex mutex_;  ///< Guards the lanes' jobs, and the fault.
  std::vector<Lane> lanes_;
  std::exception_ptr fault_;
  std::atomic<bool> faulty_ = false;

  std::map<std::size_t, JobPointer> decoded_;
  std::size_t jobs_merged_ = 0;
  receive::Workers workers_;  ///< The graph's, traced.
  receive::BurstMerger merger_;
  receive::Delivery delivery_;
  double write_seconds_ = 0.0;
};

}  // namespace sarlut::graph
