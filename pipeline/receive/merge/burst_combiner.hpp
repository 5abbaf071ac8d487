#pragma once

#include <list>
#include <span>
#include <vector>

#include "pipeline/receive/merge/fingerprint.hpp"
#include "pipeline/receive/merge/workers.hpp"
#include "pipeline/receive/search/pending_burst.hpp"

namespace sarlut::receive {

/// Adds up the soft bits of first-generation bursts that are too faint to decode alone: one beacon's
/// repetitions in a channel, and one transmission's copies in several.
///
/// Frequency and timing only propose which bursts belong together. A burst joins a series if its own bits
/// agree with the series' sum, so neighbours a few hertz away stay apart.
class BurstCombiner {
 public:
  explicit BurstCombiner(const Workers& workers) : workers_(workers) {}

  /// Takes a burst whose message is not whole, in order of time; `others` holds those of about that moment.
  /// Returns whether it gained a field.
  bool improve(PendingBurst& pending, const Bursts& others);
  /// Adds what it holds that can matter from `now` on.
  void describe(UtcTime now, Fingerprint& fingerprint) const;

 private:
  using Fit = std::optional<dsp::biphase::Alignment>;

  struct Member {
    PendingBurst pending;  ///< Without its samples.
    std::shared_ptr<const dsp::biphase::BitTrace> trace;
    dsp::biphase::Alignment alignment;
    float blind_score = 0.0F;  ///< Of its best timing when only the sync pattern is known.

    static Member of(const PendingBurst& pending);
    /// Its timing against the others' sum, if that gains more than `enough` over `blind_score`.
    [[nodiscard]] Fit fit_to(std::span<const Member> others, float enough) const;
  };
  using Series = std::vector<Member>;  ///< In order of time.

  static dsp::biphase::SoftFrame sum_of(std::span<const Member> members);
  static void settle(Series& series);
  static bool decode(const Series& series, const Series& copies, PendingBurst& pending);
  void forget(UtcTime now);
  /// The first of so many tries that gives a fit, and that fit; or their number. They run on any threads.
  [[nodiscard]] std::pair<std::size_t, Fit> first_fit(std::size_t tries,
                                                      const std::function<Fit(std::size_t)>& try_one) const;
  Series gather(Member latest);

  const Workers& workers_;
  std::list<Series> series_;  ///< The one that grew last comes last.
};

}  // namespace sarlut::receive
