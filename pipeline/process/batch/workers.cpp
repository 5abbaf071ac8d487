#include "pipeline/process/batch/workers.hpp"

#include <map>
#include <numeric>
#include <thread>

#include "pipeline/process/batch/packing.hpp"

namespace sarlut::batch {
namespace {

void pause_briefly() { std::this_thread::sleep_for(std::chrono::milliseconds(2)); }

}  // namespace

void work_here(Coordinator& coordinator, Method method) {
  method.receiver.stop = &coordinator.closed();
  while (!coordinator.closed()) {
    if (const auto task = coordinator.take(); !task) {
      pause_briefly();
    } else if (const auto result = receive_part(task->part, method)) {
      coordinator.complete(*task, pack(*result));
    }
  }
}

void serve_ranks(Coordinator& coordinator, Cluster& cluster, const std::atomic<bool>& abandon) {
  std::vector<int> idle(cluster.size() - 1);
  std::iota(idle.rbegin(), idle.rend(), 1);
  std::map<int, Task> busy;
  while (!abandon && (!coordinator.closed() || !busy.empty())) {
    if (auto task = idle.empty() ? std::nullopt : coordinator.take()) {
      cluster.send(idle.back(), pack(task->part));
      busy[idle.back()] = std::move(*task);
      idle.pop_back();
    } else if (const auto letter = cluster.poll()) {
      coordinator.complete(busy.extract(letter->sender).mapped(), letter->bytes);
      idle.push_back(letter->sender);
    } else {
      pause_briefly();
    }
  }
  for (int rank = 1; rank < cluster.size() && !abandon; ++rank) {
    cluster.send(rank, "");
  }
}

void work_for_rank_0(Cluster& cluster, const Method& method) {
  for (std::optional<Letter> letter; !letter || !letter->bytes.empty(); letter = cluster.poll()) {
    if (!letter) {
      pause_briefly();
    } else if (const auto part = unpack_part(letter->bytes)) {
      cluster.send(0, pack(receive_part(*part, method).value()));
    } else {
      throw std::runtime_error("rank 0 runs another build of sarlut");
    }
  }
}

}  // namespace sarlut::batch
