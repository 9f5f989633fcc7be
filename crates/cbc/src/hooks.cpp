// What the C interfaces of CBC and Clp lack: a way to stop a solve, and news of each incumbent.

#include <string>
#include <vector>

#include "CbcEventHandler.hpp"
#include "CbcModel.hpp"
#include "CbcSolver.hpp"
#include "ClpEventHandler.hpp"
#include "ClpFactorization.hpp"
#include "ClpSimplex.hpp"
#include "OsiClpSolverInterface.hpp"

// These make the header show what a C handle holds.
#define CBC_EXTERN_C
#define CLP_EXTERN_C
#include "Coin_C_defines.h"

namespace {

using MustStop = bool (*)(const void *data);
using TakeSolution = void (*)(const void *data, const double *values, int count);

// CBC's options for solving the rest of a problem afresh once many columns are fixed. When that
// inner search stops on the gap, CBC takes it for finished and reports its incumbent as the bound.
constexpr unsigned RESTARTS = 512U | 32768U;

// Clp's options for a warm solve: give a ray (32), skip the checks of the matrix (128), of the
// answer (512, 4096) and of the factorization after few pivots (2048), and act as in a tree (1024,
// 1 << 25).
constexpr unsigned UNCHECKED = 32U | 128U | 512U | 1024U | 2048U | 4096U | 1U << 25U;
constexpr int CLP_FAILED = 4;

class TreeWatcher final : public CbcEventHandler {
public:
  TreeWatcher(MustStop must_stop, TakeSolution take, const void *data)
      : must_stop_(must_stop), take_(take), data_(data) {}

  CbcEventHandler *clone() const override { return new TreeWatcher(*this); }

  CbcAction event(CbcEvent which, void * /*details*/) override { return event(which); }

  CbcAction event(CbcEvent which) override {
    const auto options = static_cast<unsigned>(model_->specialOptions());
    model_->setSpecialOptions(static_cast<int>(options & ~RESTARTS));
    if (must_stop_(data_)) {
      // CBC looks at its time limit in more places than it obeys an order to stop.
      model_->setMaximumSeconds(0.0);
    }
    // A heuristic's own search has other columns, and before a solution CBC shows one that is
    // unchecked.
    const bool is_settled = which != beforeSolution1 && which != beforeSolution2;
    if (is_settled && model_->parentModel() == nullptr && model_->bestSolution() != nullptr &&
        model_->getMinimizationObjValue() < best_) {
      best_ = model_->getMinimizationObjValue();
      take_(data_, model_->bestSolution(), model_->getNumCols());
    }
    return noAction;
  }

private:
  MustStop must_stop_;
  TakeSolution take_;
  const void *data_;
  double best_ = COIN_DBL_MAX;
};

class PivotWatcher final : public ClpEventHandler {
public:
  PivotWatcher(MustStop must_stop, const void *data) : must_stop_(must_stop), data_(data) {}

  ClpEventHandler *clone() const override { return new PivotWatcher(*this); }

  int event(Event which) override { return which == endOfIteration && must_stop_(data_) ? 0 : -1; }

private:
  MustStop must_stop_;
  const void *data_;
};

} // namespace

// Makes the model's solve ask `must_stop` between its steps, and pass each new incumbent to `take`.
extern "C" void fracopt_cbc_watch(Cbc_Model *model, MustStop must_stop, TakeSolution take,
                                  const void *data) {
  const TreeWatcher watcher(must_stop, take, data);
  model->model_->passInEventHandler(&watcher);
}

// Runs a simplex method, asking `must_stop` after each pivot, and returns Clp's status.
extern "C" int fracopt_clp_run(Clp_Simplex *model, bool primal, bool unchecked, MustStop must_stop,
                               const void *data) {
  ClpSimplex *simplex = model->model_;
  try {
    const PivotWatcher watcher(must_stop, data);
    simplex->passInEventHandler(&watcher);
    simplex->setSpecialOptions(unchecked ? UNCHECKED : 0);
    // The factorization keeps its memory between solves.
    simplex->factorization()->setPersistenceFlag(2);
    if (primal) {
      simplex->primal();
    } else {
      simplex->dual();
    }
    return simplex->status();
  } catch (...) {
    return CLP_FAILED;
  }
}
