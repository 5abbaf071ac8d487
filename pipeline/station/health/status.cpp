#include "pipeline/station/health/status.hpp"

#include <algorithm>

namespace sarlut::station {
namespace {

template <typename Value>
void copy_after(std::int64_t serial, const std::deque<Numbered<Value>>& from,
                std::vector<Numbered<Value>>& to) {
  to.insert(to.end(), std::ranges::upper_bound(from, serial, {}, &Numbered<Value>::serial), from.end());
}

}  // namespace

Health Status::health() const {
  if (problems.empty()) {
    return Health::good;
  }
  return std::ranges::any_of(problems, &Problem::grave) ? Health::bad : Health::degraded;
}

Status StatusBoard::status() const {
  const std::scoped_lock lock(mutex_);
  return status_;
}

News StatusBoard::news_after(std::int64_t serial) const {
  const std::scoped_lock lock(mutex_);
  News news{serial_};
  for (const auto& [channel, rows] : spectrum_) {
    copy_after(serial, rows, news.spectrum);
  }
  copy_after(serial, bursts_, news.bursts);
  copy_after(serial, locations_, news.locations);
  return news;
}

void StatusBoard::publish(Status status) {
  const std::scoped_lock lock(mutex_);
  std::swap(status_, status);
}

template <typename Value>
void StatusBoard::append(std::deque<Numbered<Value>>& list, Value value, std::size_t kept) {
  list.push_back({++serial_, std::move(value)});
  if (list.size() > kept) {
    list.pop_front();
  }
}

void StatusBoard::add(SpectrumRow row) {
  const std::scoped_lock lock(mutex_);
  auto& rows = spectrum_[row.channel];
  append(rows, std::move(row), kept_rows);
}

void StatusBoard::add(const Event& event) {
  const std::scoped_lock lock(mutex_);
  handle(
      event, [this](const beacon::Burst& burst) { append(bursts_, burst, kept_bursts); },
      [this](const locate::Location& location) { append(locations_, location, kept_locations); });
}

}  // namespace sarlut::station
