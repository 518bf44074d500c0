// ensmallen's SPSA on the sphere, as a library that the benchmark loads.
#define ARMA_DONT_USE_WRAPPER
#define ARMA_DONT_USE_BLAS
#define ARMA_DONT_USE_LAPACK
#include <ensmallen.hpp>

namespace {
struct Sphere {
  long evaluations = 0;

  double Evaluate(const arma::mat& x) {
    ++evaluations;
    double sum = 0;
    for (double value : x) sum += value * value;
    return sum;
  }
};
}

// Gives the evaluations that it made. Each of its iterations takes three.
extern "C" long minimize(int dimension, long evaluations) {
  Sphere sphere;
  arma::mat x(dimension, 1, arma::fill::ones);
  ens::SPSA(0.602, 0.101, 0.02 / dimension, 0.1, evaluations / 3, -1).Optimize(sphere, x);
  return sphere.evaluations;
}
