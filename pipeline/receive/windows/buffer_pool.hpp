#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "dsp/core/aligned.hpp"

namespace sarlut::receive {

/// Lends large buffers, which would otherwise be mapped and faulted in anew for each block. The one returned
/// last is lent first, since it may still be in a cache. Any thread may use it; it must outlive its loans.
template <typename Value>
class BufferPool {
 public:
  using Buffer = dsp::AlignedVector<Value>;

  /// At least `size` values, with any content.
  std::shared_ptr<Buffer> lend(std::size_t size) {
    std::unique_ptr<Buffer> buffer = take();
    buffer->resize(std::max(size, buffer->size()));
    return {buffer.release(), [this](Buffer* returned) {
              const std::scoped_lock lock(mutex_);
              free_.emplace_back(returned);
            }};
  }

 private:
  std::unique_ptr<Buffer> take() {
    const std::scoped_lock lock(mutex_);
    if (free_.empty()) {
      return std::make_unique<Buffer>();
    }
    std::unique_ptr<Buffer> buffer = std::move(free_.back());
    free_.pop_back();
    return buffer;
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Buffer>> free_;
};

}  // namespace sarlut::receive
