// The algebra of knotwork::Spline, against closed forms.
#include <knotwork.hpp>

#include <cassert>
#include <cmath>

static bool near(double actual, double expected) { return std::abs(actual - expected) < 1e-14; }

static double at(const knotwork::Spline &spline, double x) {
    double value = 0;
    knotwork::check(kw_spline_evaluate(spline.get(), nullptr, 1, &x, &value));
    return value;
}

static void forms() {
    const auto cubic = knotwork::Spline::from_powers(3, {-1., -1., -1., -1., .5, 1., 1., 1., 1.}, {0., 0., 0., 1.});
    const auto pieces = cubic.pieces();
    assert(pieces.breaks.size() == 3 && pieces.terms.size() == 8 && near(pieces.terms[4], .125) && near(pieces.terms[5], .75));
    assert(cubic.inflexions().size() == 1 && near(cubic.inflexions()[0], 0));
    assert(cubic.knot_curvatures().size() == 3 && near(cubic.knot_curvatures()[1].after, 3));
    double value[1], bound[1];
    cubic.evaluate_bounded({-.5}, value, bound);
    assert(near(value[0], -.125) && bound[0] > 0 && bound[0] < 1e-13);
    knotwork::Spline({0}, {{0., 1.}}, {1.}).evaluate_convolution(cubic, {1.}, value);
    assert(near(value[0], .25));
}

int main() {
    forms();
    const knotwork::Spline x({1}, {{0., 0., 1., 1.}}, {0., 1.}), cubic = x * x * x - x + x.antiderivative();
    for (const auto &same : {cubic, cubic.bezier(), cubic.raise_degree(2), cubic.insert_knots({.3}),
                             cubic.refine({0., 0., 0., 0., .4, 1., 1., 1., 1.})})
        assert(near(at(same, .5), -.25));
    assert(near(x.inner_product(x * x, 0, 1)[0], .25));
    assert(near(x.integrate_against([](double t) { return std::exp(t); }, 0, 1, 10)[0], 1));
    assert(near(x.integrate_by_parts([](int, double t) { return std::exp(t); }, 0, 1)[0], 1));
    try {
        x.integrate_against([](double) -> double { throw 7; }, 0, 1, 10);
    } catch (int thrown) {
        return thrown - 7;
    }
    return 1;
}
