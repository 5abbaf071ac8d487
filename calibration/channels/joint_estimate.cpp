#include "calibration/channels/joint_estimate.hpp"

#include <vector>

#include "calibration/channels/cholesky.hpp"

namespace sarlut::calibration {

int JointEstimate::add(const Eigen::VectorXd& sigmas) {
  blocks_[next_block_] = {mean.size(), sigmas.size()};
  const Eigen::Index size = mean.size() + sigmas.size();
  mean.conservativeResizeLike(Eigen::VectorXd::Zero(size));
  covariance.conservativeResizeLike(Eigen::MatrixXd::Zero(size, size));
  covariance.diagonal().tail(sigmas.size()) = sigmas.cwiseAbs2();
  return next_block_++;
}

void JointEstimate::remove(int block) {
  const Block gone = blocks_.at(block);
  blocks_.erase(block);
  std::vector<Eigen::Index> kept;
  for (Eigen::Index index = 0; index < mean.size(); ++index) {
    if (index < gone.first || index >= gone.first + gone.count) {
      kept.push_back(index);
    }
  }
  mean = mean(kept).eval();
  covariance = covariance(kept, kept).eval();
  for (auto& [number, other] : blocks_) {
    other.first -= other.first > gone.first ? gone.count : 0;
  }
}

void JointEstimate::relax(Eigen::Index state, double kept, double variance) {
  mean[state] *= kept;
  covariance.row(state) *= kept;
  covariance.col(state) *= kept;
  covariance(state, state) += (1.0 - kept * kept) * variance;
}

void JointEstimate::update(const Eigen::MatrixXd& shared, const Eigen::MatrixXd& innovation_covariance,
                           const Eigen::VectorXd& innovation) {
  const Cholesky factor(innovation_covariance);
  const Eigen::MatrixXd gain = factor.whiten(shared.transpose());
  mean += gain.transpose().lazyProduct(factor.whiten(innovation));
  covariance -= gain.transpose().lazyProduct(gain);
}

}  // namespace sarlut::calibration
