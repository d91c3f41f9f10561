// Every method of knotwork.hpp, against polynomials.
#include <knotwork.hpp>

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <span>

using namespace knotwork;
using Vector = std::vector<double>;

#define EXPECT(...) ((__VA_ARGS__) ? (void)0 : fail(__LINE__))
#define THROWS(expected, ...) \
    try { \
        __VA_ARGS__; \
        fail(__LINE__); \
    } catch (const Error &error) { EXPECT(error.code() == expected && *error.what()); }

static_assert(std::is_nothrow_move_constructible_v<Spline> && std::is_nothrow_move_assignable_v<Fit>);
static_assert(!std::is_constructible_v<Output, const Vector &> && !std::is_constructible_v<Input, std::vector<float> &>);

static void fail(int line) {
    std::fprintf(stderr, "line %d fails; the last error is '%s'\n", line, kw_last_error());
    std::exit(1);
}

static bool near(double actual, double expected) { return std::abs(actual - expected) < 1e-11; }

static const Vector x{-2, -1.5, -0.25, 0.5, 1.25, 2}, unit{0, 0, 1, 1};

// The surface x*y on the unit square.
static void from_coefficients() {
    Spline s({1, 1}, {unit, unit}, {0, 0, 0, 1});
    EXPECT(s.dimension() == 2 && s.component_count() == 1 && s.coefficient_count() == 4 && s.memory() >= 32);
    EXPECT(s.degree(1) == 1 && s.knot_count(1) == 4 && !s.is_periodic() && s.outside() == KW_OUTSIDE_ERROR);
    EXPECT(s.domain(1) == std::pair(0.0, 1.0) && s.knots() == unit && s.coefficients() == Vector{0, 0, 0, 1});
    EXPECT(s(0.25, 1) == 0.25 && s.at({0.25, 0.5}, {0, 1}) == 0.25 && s.at({0, 1}) == 0);
    EXPECT(near(s.integrate({0, 0}, {1, 1})[0], 0.25));

    double value[1], hessian[4];
    std::array<double, 2> gradient, point{0.25, 0.5};
    s.evaluate_derivatives(std::span(point), value, gradient, {hessian, 4});
    EXPECT(value[0] == 0.125 && gradient[0] == 0.5 && hessian[1] == 1);
    Vector values(2);
    s.evaluate({0.5, 0.5, 1, 1}, std::span(values));
    EXPECT(values == Vector{0.25, 1});
    s.evaluate_grid({{0.5}, point}, values, {1, 0});
    EXPECT(values == Vector{0.25, 0.5});

    THROWS(KW_ERROR_OUTSIDE, s.evaluate({0, 0, 2, 2}, values))
    THROWS(KW_ERROR_ARGUMENT, s.evaluate({0, 0, 1}, values))
    THROWS(KW_ERROR_ARGUMENT, s.evaluate(point, values))
    THROWS(KW_ERROR_ARGUMENT, s.evaluate_grid({point}, values))
    THROWS(KW_ERROR_ARGUMENT, s.evaluate_derivatives(point, value, gradient, values))
    THROWS(KW_ERROR_ARGUMENT, s.at(point, {1}))
    THROWS(KW_ERROR_ARGUMENT, s(0.5))
    THROWS(KW_ERROR_ARGUMENT, s.degree(2))
    THROWS(KW_ERROR_ARGUMENT, Spline::from_fitpack_curve(unit, {1}, 1))
    EXPECT(values == Vector{0.25, 0.5});

    std::vector<Spline> copies(3, s);
    s.set_outside(KW_OUTSIDE_EXTRAPOLATE);
    copies[0] = s;
    copies[1] = std::move(s);
    EXPECT(near(copies[0](2, 3), 6) && near(copies[1](2, 3), 6) && copies[2].outside() == KW_OUTSIDE_ERROR && !s);
    THROWS(KW_ERROR_ARGUMENT, s.evaluate(point, value))
    EXPECT(Spline(copies[2].release())(1, 1) == 1);
    EXPECT(Spline::from_fitpack_surface(unit, unit, {0, 0, 0, 1}, 1, 1)(0.5, 0.75) == 0.375);
    EXPECT(Spline::from_fitpack_curve(unit, {1, 3}, 1)(0.5) == 2);
}

static void from_data() {
    Vector y, pairs;
    for (double t : x) y.push_back(t * t * t - 3 * t);
    Interpolator first(Fit(1).set_end_derivatives(1, {0}), {x}), factors = first;
    Spline s = factors.set_end_values({9}, KW_END_BOTH).solve(y);
    EXPECT(s.roots().size() == 3 && near(s.roots()[2], std::sqrt(3)) && near(first.solve(y).at({2}, {1}), 0));
    EXPECT(s.extrema().size() == 2 && near(s.extrema()[0].value, 2) && s.extrema()[1].kind == KW_MINIMUM);
    EXPECT(near(Fit(1).set_end_condition(KW_END_CONDITION_NATURAL).interpolate({x}, y).at({2}, {2}), 0));
    EXPECT(near(Fit(1).set_periodic(true).interpolate({x}, {1, 2, 0, 4, 3, 1})(4.5), 4));
    THROWS(KW_ERROR_ARGUMENT, Fit(1).interpolate({x}, unit))
    THROWS(KW_ERROR_ARGUMENT, Fit(1).points(x, y, unit))
    THROWS(KW_ERROR_ARGUMENT, Fit(7))

    pairs = y;
    pairs.insert(pairs.end(), x.begin(), x.end());
    pairs[2] = NAN;
    Fit fit(1), two = fit;
    two.set_component_count(2).set_layout(KW_LAYOUT_SEPARATE).set_domain(-3, 3).set_knots({0}).set_least_squares();
    double values[2];
    two.points(x, pairs, {}, {1, 1, 0, 1, 1, 1}).evaluate({3}, values);
    EXPECT(near(values[0], 18) && near(values[1], 3));

    s = fit.set_degree(1).set_target(0.5).grid({x}, y);
    EXPECT(!s.warning() && std::abs(s.statistic(KW_STATISTIC_RESIDUAL) - 0.5) < 0.5e-4);
    s = fit.set_knots(Vector()).grid({x}, y);
    EXPECT(s.warning().code == KW_WARNING_TARGET && !s.warning().message.empty() && s.knot_count() == 4);
    EXPECT(near(fit.unset_knots().set_max_knots(4).set_cross_validation().points(x, x)(1), 1));
}

int main() {
    from_coefficients();
    from_data();
}
