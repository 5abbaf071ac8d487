#include "pipeline/receive/setup/report.hpp"

#include <array>

namespace sarlut::receive {
namespace {

constexpr std::array counter_fields{
    std::pair{"samples", &Counters::samples},
    std::pair{"gaps", &Counters::gaps},
    std::pair{"lost_samples", &Counters::lost_samples},
    std::pair{"unusable_values", &Counters::unusable_values},
    std::pair{"candidates", &Counters::candidates},
    std::pair{"skipped_candidates", &Counters::skipped_candidates},
    std::pair{"undecoded_bursts", &Counters::undecoded_bursts},
    std::pair{"second_look_bursts", &Counters::second_look_bursts},
    std::pair{"combined_bursts", &Counters::combined_bursts},
    std::pair{"sarp_frames", &Counters::sarp_frames},
    std::pair{"sarp_records", &Counters::sarp_records},
    std::pair{"sarp_unread_records", &Counters::sarp_unread_records},
};

constexpr std::array stage_fields{
    std::pair{"read", &StageSeconds::read},
    std::pair{"downconvert", &StageSeconds::downconvert},
    std::pair{"detect", &StageSeconds::detect},
    std::pair{"first_generation", &StageSeconds::first_generation},
    std::pair{"second_generation", &StageSeconds::second_generation},
    std::pair{"processed_data", &StageSeconds::processed_data},
    std::pair{"deliver", &StageSeconds::deliver},
};

template <typename Sums, typename Fields>
Sums& add_fields(Sums& sums, const Sums& other, const Fields& fields) {
  for (const auto& [name, field] : fields) {
    sums.*field += other.*field;
  }
  return sums;
}

template <typename Value, typename Sums, typename Fields>
std::vector<std::pair<std::string, Value>> name_fields(const Sums& sums, const Fields& fields) {
  std::vector<std::pair<std::string, Value>> named;
  named.reserve(fields.size());
  for (const auto& [name, field] : fields) {
    named.emplace_back(name, sums.*field);
  }
  return named;
}

}  // namespace

Counters& Counters::operator+=(const Counters& other) { return add_fields(*this, other, counter_fields); }

std::vector<std::pair<std::string, std::int64_t>> Counters::named() const {
  return name_fields<std::int64_t>(*this, counter_fields);
}

StageSeconds& StageSeconds::operator+=(const StageSeconds& other) {
  return add_fields(*this, other, stage_fields);
}

std::vector<std::pair<std::string, double>> StageSeconds::named() const {
  return name_fields<double>(*this, stage_fields);
}

}  // namespace sarlut::receive
