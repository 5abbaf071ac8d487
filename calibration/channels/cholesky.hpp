#pragma once

#include <Eigen/Core>

namespace sarlut::calibration {

/// A covariance as L Lᵀ. Its own source file keeps Eigen's costly solvers from being compiled many times.
/// A matrix that is not positive definite gives NaN throughout.
class Cholesky {
 public:
  explicit Cholesky(Eigen::MatrixXd covariance);

  /// L⁻¹ times the columns, which leaves them uncorrelated and of unit variance.
  [[nodiscard]] Eigen::MatrixXd whiten(Eigen::MatrixXd columns) const;
  /// L⁻ᵀ times whitened columns: the inverse covariance times what they were.
  [[nodiscard]] Eigen::MatrixXd weigh(Eigen::MatrixXd whitened) const;

  [[nodiscard]] Eigen::VectorXd inverse_diagonal() const;
  [[nodiscard]] double half_log_determinant() const;

 private:
  Eigen::MatrixXd lower_;
};

}  // namespace sarlut::calibration
