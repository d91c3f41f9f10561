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

int main() {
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
