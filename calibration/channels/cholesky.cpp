#include "calibration/channels/cholesky.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace sarlut::calibration {

Cholesky::Cholesky(Eigen::MatrixXd covariance) : lower_(std::move(covariance)) {
  if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(lower_).info() != Eigen::Success) {
    lower_.setConstant(std::nan(""));
  }
}

Eigen::MatrixXd Cholesky::whiten(Eigen::MatrixXd columns) const {
  lower_.triangularView<Eigen::Lower>().solveInPlace(columns);
  return columns;
}

Eigen::MatrixXd Cholesky::weigh(Eigen::MatrixXd whitened) const {
  lower_.transpose().triangularView<Eigen::Upper>().solveInPlace(whitened);
  return whitened;
}

Eigen::VectorXd Cholesky::inverse_diagonal() const {
  // The inverse of L is triangular too, so each strip of its columns needs only the corner below it.
  constexpr Eigen::Index strip = 16;
  Eigen::VectorXd diagonal(lower_.rows());
  for (Eigen::Index first = 0; first < lower_.rows(); first += strip) {
    const Eigen::Index rest = lower_.rows() - first;
    Eigen::MatrixXd columns = Eigen::MatrixXd::Identity(rest, std::min(strip, rest));
    lower_.bottomRightCorner(rest, rest).triangularView<Eigen::Lower>().solveInPlace(columns);
    diagonal.segment(first, columns.cols()) = columns.colwise().squaredNorm();
  }
  return diagonal;
}

double Cholesky::half_log_determinant() const { return lower_.diagonal().array().log().sum(); }

}  // namespace sarlut::calibration
