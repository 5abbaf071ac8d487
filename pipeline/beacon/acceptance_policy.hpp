#pragma once

/// When a first-generation message may be reported. docs/receiver.md has the measured rates of error.
///
/// Each reading of a field gets odds by Bayes' rule: its likelihood under the soft bits times its prior, over
/// the same for all else that may have been sent. Paths differ only in their priors, and all end in
/// `passes`. The priors are engineering judgement, not counts from real traffic.
namespace sarlut::beacon::policy {

/// At most one wrong field in 10,000 at the very threshold. Most accepted fields are far surer.
inline constexpr double least_odds = 1e4;

[[nodiscard]] constexpr bool passes(double odds) { return odds > least_odds; }

/// No bit is surer than this, in nats (a million to one), since noise is never quite Gaussian.
inline constexpr float surest_llr = 14.0F;
/// No one burst decides a bit of a sum, since a collision can make it sure and wrong.
inline constexpr float surest_summand_llr = 6.0F;

struct FieldPriors {
  double no_codeword;  ///< The share of fields that are noise, a mix of bursts, or not coded.
  double well_formed;  ///< The weight of a codeword that obeys C/S T.001, where the average one has 1.
  double ill_formed;   ///< Not zero, since wrongly coded beacons exist: they only need more signal.
  double margin;       ///< The odds are divided by this, where the soft bits overstate them.
};

/// About one random first field in ten is well formed, and fewer than half of the second ones. Noise seldom
/// gets as far as the second field, since the first has passed by then.
inline constexpr FieldPriors first_field{1e-3, 8.0, 0.02, 1.0};
inline constexpr FieldPriors second_field{1e-4, 2.0, 0.01, 1.0};
/// A sum of bursts may mix two beacons or two positions, so it is no codeword 100 times as often. Its bursts
/// were chosen and timed to agree, which flatters the first field most.
inline constexpr FieldPriors summed_first_field{0.1, 8.0, 0.02, 30.0};
inline constexpr FieldPriors summed_second_field{0.01, 2.0, 0.01, 1.0};
/// Orbitography beacons often send bits 107-144 without the code, and those bits have no form to check.
inline constexpr FieldPriors orbitography_field{0.3, 1.0, 1.0, 1.0};
/// A collision of a bit or two can hide in the noise. A code catches it; without one, a soft bit counts for
/// only this share.
inline constexpr float uncoded_trust = 0.5F;

/// Where every bit is this sure (400 to 1), a broken code is the transmitter's fault and not the noise's.
inline constexpr float clear_llr = 6.0F;
/// The share of clear fields with one such wrong bit, and likewise with two. It is set so that, as in other
/// ground stations, a well-formed field is corrected by one bit less than its code could.
inline constexpr double faulty_share = 0.01;

/// How much likelier an expected field is than any one other codeword.
struct ExpectedOdds {
  double first_field;   ///< Far below the count of others (2^61), since real identities share most bits.
  double second_field;  ///< There are 2^26 others.
};
inline constexpr ExpectedOdds same_transmission{1e13, 1e10};  ///< The position cannot have changed.
inline constexpr ExpectedOdds same_beacon{1e13, 1e6};         ///< It may well have.
inline constexpr ExpectedOdds same_series{1e16, 3e7};         ///< This burst helped to decode both fields.
/// The prior of a sibling against the expected beacon: one whose serial number is close, so that only its
/// parity tells it apart, and which also matches in time, frequency and bit rate.
inline constexpr double sibling_share = 1e-5;
/// That a burst is a self-test if, and only if, the expected one was.
inline constexpr double expected_sync_odds = 1e3;

/// Receivers often spoil a sync bit or two while they settle, so none counts for more than this.
inline constexpr float surest_sync_llr = 5.0F;
/// For the sync pattern against random bits, in nats. It only saves decoding what is plainly no burst.
inline constexpr double least_sync_llr = 2.0;
/// Evidence, in nats, that the transmitter stayed on after bit 112. A second field needs this much, and the
/// format flag gains no more, since a neighbour's burst can look like a tail.
inline constexpr float sure_tail_llr = 5.0F;
/// A short message cannot leave without its unprotected bits, so they take their likelier value. Most beacons
/// send no emergency code: this is the prior, in nats, against a 1 in it.
inline constexpr float no_emergency_llr = 4.0F;

}  // namespace sarlut::beacon::policy
