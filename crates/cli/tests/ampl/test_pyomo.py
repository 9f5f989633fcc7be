"""fracopt as a solver of Pyomo's. `cargo xtask test` installs Pyomo and runs this."""

import unittest

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept

Status = pyo.TerminationCondition


def solve(model, options=None, **keywords):
    solver = pyo.SolverFactory("asl:fracopt")
    return solver.solve(model, options=options or {}, **keywords).solver


def one_variable(objective, upper=None):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, upper))
    model.goal = pyo.Objective(expr=objective(model.x), sense=pyo.maximize)
    return model


class Pyomo(unittest.TestCase):
    def test_it_is_found_with_its_version(self):
        solver = pyo.SolverFactory("asl:fracopt")
        self.assertTrue(solver.available())
        self.assertIsNotNone(solver.version())

    def test_every_kind_of_variable_gets_its_own_value(self):
        # Pyomo orders variables by where they are nonlinear and whether they are whole.
        for backend in ["cbc", "scip"]:
            m = pyo.ConcreteModel()
            places = ["both", "row", "goal", "linear"]
            m.x = pyo.Var(places, bounds=(0, 9))
            m.n = pyo.Var(places, bounds=(0, 9), domain=pyo.Integers)
            m.b = pyo.Var(domain=pyo.Binary)
            m.rows = pyo.ConstraintList()
            for at, place in enumerate(places):
                m.rows.add(m.x[place] <= at + 1.5)
                m.rows.add(m.n[place] <= at + 1.5)
            m.rows.add(m.b <= 0.5)
            m.rows.add(m.x["both"] * m.n["both"] + m.x["row"] * m.n["row"] <= 99)
            products = m.x["both"] * m.n["goal"] + m.x["goal"] * m.n["both"]
            total = sum(m.x.values()) + sum(m.n.values()) + m.b
            m.goal = pyo.Objective(expr=products + total, sense=pyo.maximize)
            result = solve(m, {"backend": backend, "time_limit": 60, "gap": 1e-7})
            self.assertEqual(result.termination_condition, Status.optimal)
            for at, place in enumerate(places):
                self.assertAlmostEqual(m.x[place].value, at + 1.5, places=6)
                self.assertEqual(m.n[place].value, at + 1)
            self.assertEqual(m.b.value, 0)

    def test_shared_expressions_powers_and_names(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(0, 4), initialize=1)
        m.y = pyo.Var(bounds=(0, 4))
        m.cost = pyo.Expression(expr=1 + m.x**2 + m.y)
        m.gain = pyo.Expression(expr=m.x / m.cost)
        m.limit = pyo.Constraint(expr=m.cost + abs(m.y - 1) <= 9)
        m.goal = pyo.Objective(expr=m.gain, sense=pyo.maximize)
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        m.priority = pyo.Suffix(direction=pyo.Suffix.EXPORT, datatype=pyo.Suffix.INT)
        m.priority[m.x] = 3
        result = solve(m, symbolic_solver_labels=True)
        self.assertEqual(result.termination_condition, Status.optimal)
        self.assertAlmostEqual(pyo.value(m.goal), 0.5, places=5)

    def test_roots_powers_logarithms_and_exponentials(self):
        for objective, best in [
            (lambda x: pyo.sqrt(x) - x, 0.25),
            (lambda x: pyo.log(1 + x) / (1 + x), 0.367879),
            (lambda x: pyo.log10(x) - x / 10, 0.203490),
            (lambda x: 2 * x - pyo.exp(x), -0.613706),
            (lambda x: 3 * x - x**1.5, 4),
            (lambda x: 3 * x - 2**x, 2.013104),
        ]:
            model = one_variable(objective)
            self.assertEqual(solve(model).termination_condition, Status.optimal)
            self.assertAlmostEqual(pyo.value(model.goal), best, places=5)

    def test_statuses_with_no_solution(self):
        infeasible = one_variable(lambda x: 1 / (x + 1), 1)
        infeasible.row = pyo.Constraint(expr=infeasible.x >= 2)
        for model, status, words in [
            (infeasible, Status.infeasible, "infeasible"),
            (one_variable(lambda x: (x + 1) / x, 1), Status.unbounded, "unbounded"),
        ]:
            result = solve(model, load_solutions=False)
            self.assertEqual(result.termination_condition, status)
            self.assertIn(words, result.message)

    def test_a_limit_is_no_optimum_and_has_a_point_near_it(self):
        model = one_variable(lambda x: x / (x + 1))
        result = solve(model)
        self.assertEqual(result.termination_condition, Status.maxIterations)
        self.assertIn("approaches 1 ", result.message)
        self.assertAlmostEqual(pyo.value(model.goal), 1, places=5)

    def test_duals_are_the_slopes_of_the_optimum_in_either_sense(self):
        for sign in [1, -1]:
            m = pyo.ConcreteModel()
            m.x = pyo.Var([0, 1], bounds=(0, None))
            m.sum = pyo.Constraint(expr=m.x[0] + m.x[1] >= 4)
            m.cap = pyo.Constraint(expr=m.x[0] <= 1)
            m.goal = pyo.Objective(expr=sign * (m.x[0] ** 2 + m.x[1] ** 2), sense=sign)
            m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            solve(m)
            self.assertAlmostEqual(m.dual[m.sum], sign * 6, places=4)
            self.assertAlmostEqual(m.dual[m.cap], sign * -4, places=4)

    def test_piecewise_and_if(self):
        m = one_variable(lambda x: pyo.Expr_if(x >= 1, pyo.log(x), -5), 6)
        m.y = pyo.Var()
        points, values = [0, 2, 3, 6], [9, 1, 4, -2]
        m.curve = pyo.Piecewise(m.y, m.x, pw_pts=points, f_rule=values, pw_constr_type="EQ")
        m.goal.expr += m.y
        self.assertEqual(solve(m).termination_condition, Status.optimal)
        self.assertAlmostEqual(m.x.value, 3, places=5)

    def test_a_feasible_start_outlasts_a_time_limit(self):
        model = one_variable(lambda x: x * (3 - x) * (x - 1), 4)
        model.x.value = 2
        solve(model, {"time_limit": 0})
        self.assertGreaterEqual(pyo.value(model.goal), 2)

    def test_a_time_limit_is_no_optimum(self):
        model = one_variable(lambda x: x / (x + 1), 1)
        result = solve(model, {"time_limit": 0}, load_solutions=False)
        self.assertEqual(result.termination_condition, Status.maxIterations)

    def test_refusals_reach_the_user_by_name(self):
        for objective, options, words in [
            (pyo.sin, {}, "`sin` is not supported"),
            (pyo.tanh, {}, "`tanh` is not supported"),
            (lambda x: x, {"speed": 9}, "`speed` is no option"),
        ]:
            with LoggingIntercept() as log, self.assertRaises(ApplicationError):
                solve(one_variable(objective, 1), options)
            self.assertIn(words, log.getvalue())
