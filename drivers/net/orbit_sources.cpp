#include "drivers/net/orbit_sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "drivers/net/download.hpp"
#include "drivers/system/host_clock.hpp"

namespace sarlut::drivers {
namespace {

std::filesystem::path users_orbit_cache() {
  for (const auto& [variable, below] :
       {std::pair{"XDG_CACHE_HOME", "sarlut/orbits"}, {"HOME", ".cache/sarlut/orbits"}}) {
    if (const char* folder = std::getenv(variable); folder != nullptr && *folder != '\0') {
      return std::filesystem::path(folder) / below;
    }
  }
  return ".cache/sarlut/orbits";
}

}  // namespace

OrbitSources::OrbitSources(const std::vector<std::filesystem::path>& sources, std::filesystem::path cache) {
  cache = cache.empty() ? users_orbit_cache() : cache;
  for (const std::filesystem::path& source : sources) {
    if (is_url(source.string())) {
      Feed& feed = feeds_.emplace_back(Feed{OrbitCache(source.string(), cache)});
      feed.thread = std::jthread([this, &feed](const std::stop_token& stop) { keep_fresh(feed, stop); });
    } else {
      plain_files_.push_back(source);
    }
  }
}

void OrbitSources::keep_fresh(Feed& feed, const std::stop_token& stop) {
  using namespace std::chrono_literals;
  std::atomic<bool> cancel = false;
  const std::stop_callback on_stop(stop, [&cancel] { cancel = true; });
  while (!stop.stop_requested()) {
    bool tried = true;
    std::string error;
    try {
      tried = feed.cache.renew(system_time(), cancel);
      error = feed.cache.last_error();
    } catch (const std::exception& failure) {
      error = failure.what();
    }
    std::unique_lock lock(mutex_);
    feed.has_been_tried = feed.has_been_tried || tried;
    feed.error = error;
    changed_.notify_all();
    changed_.wait_for(lock, stop, tried ? 60'000ms : 100ms, [] { return false; });
  }
}

void OrbitSources::wait_briefly() {
  const auto start = std::chrono::steady_clock::now();
  for (const Feed& feed : feeds_) {
    const std::chrono::seconds patience(feed.cache.files().empty() ? 20 : 1);
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, start + patience, [&feed] { return feed.has_been_tried; });
  }
}

std::vector<std::filesystem::path> OrbitSources::files() const {
  std::vector<std::filesystem::path> all = plain_files_;
  for (const Feed& feed : feeds_) {
    std::ranges::copy(feed.cache.files(), std::back_inserter(all));
  }
  return all;
}

std::vector<OrbitSources::Problem> OrbitSources::problems() const {
  std::vector<Problem> found;
  for (const Feed& feed : feeds_) {
    const bool is_empty = feed.cache.files().empty();
    const std::scoped_lock lock(mutex_);
    if (is_empty) {
      found.push_back({fmt::format("no orbits have come from {}", feed.cache.url()),
                       feed.error.empty() ? "the server has not answered yet" : feed.error, true});
    } else if (!feed.error.empty()) {
      found.push_back({fmt::format("the orbits from {} were not renewed, and the earlier ones are used",
                                   feed.cache.url()),
                       feed.error});
    }
  }
  return found;
}

}  // namespace sarlut::drivers
