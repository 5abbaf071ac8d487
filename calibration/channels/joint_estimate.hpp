#pragma once

#include <Eigen/Core>
#include <map>

namespace sarlut::calibration {

/// The mean and the covariance of a Kalman filter whose states come and go, in blocks.
class JointEstimate {
 public:
  /// Adds states of mean zero that are independent of all others. The number is never used again.
  [[nodiscard]] int add(const Eigen::VectorXd& sigmas);
  void remove(int block);
  /// The index of a block's first state. It changes when another block is removed.
  [[nodiscard]] Eigen::Index first(int block) const { return blocks_.at(block).first; }

  /// One step of a Gauss-Markov process: keeps that part of a state, and makes up the rest of its variance.
  void relax(Eigen::Index state, double kept, double variance);
  /// Takes a measurement of value `innovation`. `shared` is the states' covariance with it.
  void update(const Eigen::MatrixXd& shared, const Eigen::MatrixXd& innovation_covariance,
              const Eigen::VectorXd& innovation);

  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;

 private:
  struct Block {
    Eigen::Index first;
    Eigen::Index count;
  };
  std::map<int, Block> blocks_;
  int next_block_ = 0;
};

}  // namespace sarlut::calibration
