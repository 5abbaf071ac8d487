#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sarlut::batch {

struct Letter {
  int sender = 0;
  std::string bytes;
};

/// The ranks that mpirun started. One thread at a time may use it. A failure of any rank ends them all.
class Cluster {
 public:
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Including this one.
  [[nodiscard]] virtual int ranks_on_host() const = 0;

  virtual void send(int rank, std::string_view bytes) = 0;
  /// Never waits, because Open MPI would keep a core busy while it does.
  [[nodiscard]] virtual std::optional<Letter> poll() = 0;
  /// Waits for all ranks to leave. Ending without it makes mpirun stop the others.
  virtual void leave() = 0;
};

/// Null unless an MPI launcher started this process. Throws std::runtime_error if MPI cannot be loaded.
[[nodiscard]] Cluster* join_cluster();

}  // namespace sarlut::batch
