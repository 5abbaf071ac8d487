#include "drivers/net/orbit_cache.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "calibration/base/text.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "drivers/net/download.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/pending_file.hpp"
#include "drivers/system/text_file.hpp"

namespace sarlut::drivers {
namespace {

/// So many of the latest answers are kept in any case, for recordings of the last days.
constexpr std::size_t answers_always_kept = 8;
constexpr std::size_t most_answer_bytes = 16 << 20;

/// FNV-1a, which is the same in every build.
std::string folder_name_for(const std::string& url) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char letter : url) {
    hash = (hash ^ letter) * 0x100000001b3;
  }
  return fmt::format("{:016x}", hash);
}

/// For each satellite, the epoch of its last element set or the end of its precise orbit.
std::map<int, UtcTime> latest_orbits_in(const std::string& text) {
  calibration::OrbitCatalogue orbits;
  orbits.add_text(text);
  std::map<int, UtcTime> latest;
  for (const int norad_id : orbits.satellites()) {
    const auto spans = orbits.precise_spans(norad_id);
    if (const auto* set = orbits.nearest(norad_id, std::chrono::sys_days{std::chrono::year{2200} / 1 / 1})) {
      latest[norad_id] = set->epoch;
    } else if (!spans.empty()) {
      latest[norad_id] = spans.back().second;
    }
  }
  return latest;
}

}  // namespace

OrbitCache::OrbitCache(std::string url, const std::filesystem::path& root)
    : url_(std::move(url)), folder_(root / folder_name_for(url_)) {}

std::vector<std::filesystem::path> OrbitCache::files() const {
  try {
    std::vector<std::filesystem::path> files = folder_entries(folder_);
    std::erase_if(files, [](const auto& path) { return path.extension() != ".orbits"; });
    return files;
  } catch (const FileError&) {
    return {};
  }
}

bool OrbitCache::renew(UtcTime now, const std::atomic<bool>& cancel) const {
  const PathLock lock(make_folder(folder_));
  if (lock.refusal() == std::errc::operation_would_block) {
    return false;
  }
  Ledger ledger = read_ledger();
  // A later time than any pause explains was written while the clock was wrong.
  if (now < ledger.next_request && ledger.next_request <= now + longest_pause) {
    return true;
  }
  ledger.next_request = now + pause_after_silence;
  write_ledger(ledger);  // In case the program ends meanwhile.
  Download answer = download(url_, most_answer_bytes, cancel);
  if (cancel && !answer.error.empty()) {
    return true;
  }
  try {
    if (answer.error.empty()) {
      calibration::OrbitCatalogue().add_text(answer.body);
    }
  } catch (const calibration::OrbitError& error) {
    answer.error = fmt::format("the answer holds no orbits ({})", error.what());
  }
  if (answer.error.empty()) {
    keep(answer.body);
    write_ledger({now + renewal_period});
    drop_superseded();
    return true;
  }
  using std::chrono::minutes;
  const minutes first = answer.answered ? pause_after_refusal : pause_after_silence;
  const minutes longest = answer.answered ? longest_pause : pause_after_refusal;
  write_ledger(
      {now + std::min<minutes>(first * (1 << ledger.failures), longest), ledger.failures + 1, answer.error});
  return true;
}

OrbitCache::Ledger OrbitCache::read_ledger() const {
  try {
    const std::string text = read_text_file(folder_ / "ledger.txt", 1 << 16);
    std::vector<std::string_view> lines = split(text, '\n');
    lines.resize(4);
    const auto failures = std::clamp<std::int64_t>(parse_integer(lines[2]).value_or(0), 0, 10);
    return {parse_utc(lines[1]).value_or(UtcTime()), static_cast<int>(failures), std::string(lines[3])};
  } catch (const FileError&) {
    return {};
  }
}

void OrbitCache::write_ledger(const Ledger& ledger) const {
  write_whole_file(
      folder_ / "ledger.txt",
      fmt::format("{}\n{}\n{}\n{}\n", url_, format_utc(ledger.next_request), ledger.failures, ledger.error));
}

void OrbitCache::keep(const std::string& answer) const {
  const std::vector<std::filesystem::path> kept = files();
  if (!kept.empty() && read_file_bytes(kept.back()) == answer) {
    return;
  }
  const std::int64_t last = kept.empty() ? 0 : parse_integer(kept.back().stem().string()).value_or(0);
  write_whole_file(folder_ / fmt::format("{:08}.orbits", last + 1), answer);
}

void OrbitCache::drop_superseded() const {
  std::vector<std::filesystem::path> kept = files();
  std::map<int, std::pair<UtcTime, std::filesystem::path>> best;  // By satellite.
  for (const std::filesystem::path& path : kept) {
    try {
      for (const auto& [norad_id, time] : latest_orbits_in(read_text_file(path))) {
        best[norad_id] = std::max(best[norad_id], std::pair(time, path));
      }
    } catch (const calibration::OrbitError&) {
      std::filesystem::remove(path);  // It was damaged on the disk.
    }
  }
  std::set<std::filesystem::path> needed;
  for (const auto& [norad_id, latest] : best) {
    needed.insert(latest.second);
  }
  kept.resize(kept.size() - std::min(kept.size(), answers_always_kept));
  for (const std::filesystem::path& path : kept) {
    if (!needed.contains(path)) {
      std::filesystem::remove(path);
    }
  }
}

}  // namespace sarlut::drivers
