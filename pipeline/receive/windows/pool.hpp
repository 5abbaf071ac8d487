#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "dsp/core/aligned.hpp"

namespace sarlut::receive {

/// Lends large objects, whose memory would otherwise be mapped and faulted in anew each time. The one
/// returned last is lent first, since it may still be in a cache. Any thread may use it, and loans may
/// outlive it.
template <typename Object>
class Pool {
 public:
  /// With whatever its last borrower left in it.
  std::shared_ptr<Object> lend() const {
    return {shelf_->take().release(), [shelf = shelf_](Object* returned) {
              const std::scoped_lock lock(shelf->mutex);
              shelf->free.emplace_back(returned);
            }};
  }

  /// For buffers: one of at least `size` values.
  std::shared_ptr<Object> lend(std::size_t size) const {
    std::shared_ptr<Object> buffer = lend();
    buffer->resize(std::max(size, buffer->size()));
    return buffer;
  }

 private:
  struct Shelf {
    std::mutex mutex;
    std::vector<std::unique_ptr<Object>> free;

    std::unique_ptr<Object> take() {
      const std::scoped_lock lock(mutex);
      if (free.empty()) {
        return std::make_unique<Object>();
      }
      std::unique_ptr<Object> object = std::move(free.back());
      free.pop_back();
      return object;
    }
  };

  std::shared_ptr<Shelf> shelf_ = std::make_shared<Shelf>();
};

template <typename Value>
using BufferPool = Pool<dsp::AlignedVector<Value>>;

}  // namespace sarlut::receive
