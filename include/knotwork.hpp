// knotwork's objects for C++17. Licence: MIT OR Apache-2.0.
//
// Each method is the C function of that name in knotwork.h, which documents it, with the lengths checked.
// An error throws knotwork::Error and leaves the outputs as they were. A warning does not throw: see
// Spline::warning. Objects are values, and any number of threads may share a const one.
#ifndef KNOTWORK_HPP
#define KNOTWORK_HPP

#include "knotwork.h"

#include <exception>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace knotwork {

/// A view of anything contiguous: std::span, std::vector, std::array, an array, or a pointer and a length.
/// An input may also be a braced list, which lasts until the end of the statement.
template <class T> class Span {
    template <class Range> using Element = std::remove_pointer_t<decltype(std::data(std::declval<Range &>()))>;

public:
    constexpr Span() noexcept = default;
    // A template, so that {0, 2} is a list and not a null pointer with a length.
    template <class U, class = std::enable_if_t<std::is_convertible_v<U (*)[], T (*)[]>>>
    constexpr Span(U *data, size_t size) noexcept : data_(data), size_(size) {}
    template <class Range, class = std::enable_if_t<std::is_convertible_v<Element<Range> (*)[], T (*)[]>>>
    constexpr Span(Range &&range) : Span(std::data(range), std::size(range)) {}
    template <class U = T, class = std::enable_if_t<std::is_const_v<U>>>
    constexpr Span(std::initializer_list<std::remove_const_t<T>> list) noexcept : Span(list.begin(), list.size()) {}

    constexpr T *data() const noexcept { return data_; }
    constexpr size_t size() const noexcept { return size_; }
    constexpr bool empty() const noexcept { return size_ == 0; }
    constexpr T *begin() const noexcept { return data_; }
    constexpr T *end() const noexcept { return data_ + size_; }

private:
    T *data_ = nullptr;
    size_t size_ = 0;
};

using Input = Span<const double>;
using Output = Span<double>;
/// The order of a partial derivative on each axis, or nothing for the value.
using Orders = Span<const int>;

/// One array for each axis, as in {x, y}: the lines of a grid, or knots. They are copied.
class Axes {
public:
    Axes(std::initializer_list<Input> axes) { for (Input axis : axes) add(axis); }
    Axes(const std::vector<std::vector<double>> &axes) { for (Input axis : axes) add(axis); }
    const std::vector<size_t> &counts() const noexcept { return counts_; }
    const std::vector<double> &joined() const noexcept { return joined_; }

private:
    void add(Input axis) {
        counts_.push_back(axis.size());
        joined_.insert(joined_.end(), axis.begin(), axis.end());
    }
    std::vector<size_t> counts_;
    std::vector<double> joined_;
};

class Error : public std::runtime_error {
public:
    Error(int code, const std::string &message) : std::runtime_error(message), code_(code) {}
    /// A KW_ERROR value.
    int code() const noexcept { return code_; }

private:
    int code_;
};

/// KW_OK and no text, or a KW_WARNING value and its explanation.
struct Warning {
    int code = KW_OK;
    std::string message;
    explicit operator bool() const noexcept { return code != KW_OK; }
};

struct Extremum {
    double point, value;
    /// KW_MINIMUM or KW_MAXIMUM.
    int kind;
};

/// The second derivative on either side of a knot.
struct KnotCurvature {
    double point, before, after;
};

/// Piece `i` runs from `breaks[i]` to `breaks[i + 1]`, and has `degree + 1` of the terms.
struct Pieces {
    std::vector<double> breaks, terms;
};

/// Throws if the status of an object function is an error, and otherwise returns it.
inline int check(int status) {
    if (status > 0) throw Error(status, kw_last_error());
    return status;
}

namespace detail {

[[noreturn]] inline void refuse(const std::string &message) { throw Error(KW_ERROR_ARGUMENT, message); }

inline void require(const char *name, size_t actual, size_t needed) {
    if (actual != needed)
        refuse(std::string(name) + " has " + std::to_string(actual) + " elements, but needs " + std::to_string(needed));
}

template <class T> const T *optional(const char *name, Span<const T> array, size_t needed) {
    if (array.empty()) return nullptr;
    require(name, array.size(), needed);
    return array.data();
}

inline size_t times(size_t a, size_t b) {
    if (b != 0 && a > std::numeric_limits<size_t>::max() / b) refuse("an array would be longer than any can be");
    return a * b;
}

inline int narrow(size_t count) {
    if (count > static_cast<size_t>(std::numeric_limits<int>::max())) refuse("a length does not fit an int");
    return static_cast<int>(count);
}

inline size_t count_points(Input points, size_t dimension) {
    if (dimension == 0) refuse("the object is empty");
    if (points.size() % dimension != 0) refuse("the length of points is not a multiple of the dimension");
    return points.size() / dimension;
}

inline size_t count_nodes(const Axes &lines, size_t dimension) {
    require("the list of axes", lines.counts().size(), dimension);
    size_t nodes = 1;
    for (size_t count : lines.counts()) nodes = times(nodes, count);
    return nodes;
}

/// Lets the library call a C++ function, and carries an exception round the C code.
template <class F> struct Callback {
    F &function;
    std::exception_ptr thrown;

    template <class... Leading>
    static int values(void *context, Leading... leading, size_t count, const double *x, double *values) noexcept {
        auto &self = *static_cast<Callback *>(context);
        try {
            for (size_t i = 0; i < count; i++) values[i] = self.function(leading..., x[i]);
            return 0;
        } catch (...) {
            self.thrown = std::current_exception();
            return 1;
        }
    }
    void finish(int status) const {
        if (thrown) std::rethrow_exception(thrown);
        check(status);
    }
};

/// Owns a handle, and clones it when copied. It is null after a move.
template <class T, int (*Clone)(const T *, T **), void (*Free)(T *)> class Owner {
public:
    Owner() noexcept = default;
    explicit Owner(T *handle) noexcept : handle_(handle) {}
    Owner(const Owner &other) { if (other.handle_) check(Clone(other.handle_, &handle_)); }
    Owner(Owner &&other) noexcept : handle_(other.release()) {}
    Owner &operator=(const Owner &other) { return *this = Owner(other); }
    Owner &operator=(Owner &&other) noexcept {
        Free(std::exchange(handle_, other.release()));
        return *this;
    }
    ~Owner() { Free(handle_); }

    /// The handle, for C functions.
    const T *get() const noexcept { return handle_; }
    /// Gives the handle up to the caller, who must free it.
    T *release() noexcept { return std::exchange(handle_, nullptr); }
    explicit operator bool() const noexcept { return handle_ != nullptr; }

protected:
    T *handle_ = nullptr;
};

} // namespace detail

class Spline : public detail::Owner<kw_spline, kw_spline_clone, kw_spline_free> {
public:
    /// An empty spline, to be assigned to.
    Spline() noexcept = default;
    /// Takes over a handle.
    explicit Spline(kw_spline *handle) noexcept : Owner(handle) {}
    Spline(Span<const int> degrees, const Axes &knots, Input coefficients, size_t components = 1,
           int layout = KW_LAYOUT_C, Span<const int> periodic = {}) {
        detail::require("degrees", degrees.size(), knots.counts().size());
        check(kw_spline_new(degrees.size(), degrees.data(), knots.counts().data(), knots.joined().data(),
                            detail::optional("periodic", periodic, degrees.size()), components, coefficients.size(),
                            coefficients.data(), layout, &handle_));
    }

    /// The spline from `make(kw_spline **)`, which calls a C function and returns its status.
    template <class Make> static Spline from_call(Make &&make) {
        Spline spline;
        int status = check(make(&spline.handle_));
        if (status != KW_OK) spline.warning_ = {status, kw_last_error()};
        return spline;
    }
    /// `t` has exactly the `n` knots. `c` may be longer than it needs to be.
    static Spline from_fitpack_curve(Input t, Input c, int k, int idim = 1, bool periodic = false) {
        int n = detail::narrow(t.size());
        require_at_least(c, 1.0 * idim * n - k - 1);
        return from_call([&](kw_spline **made) { return kw_spline_from_fitpack_curve(t.data(), n, c.data(), k, idim, periodic, made); });
    }
    static Spline from_fitpack_surface(Input tx, Input ty, Input c, int kx, int ky, int idim = 1) {
        int nx = detail::narrow(tx.size()), ny = detail::narrow(ty.size());
        require_at_least(c, (nx - 1.0 - kx) * (ny - 1.0 - ky) * idim);
        return from_call([&](kw_spline **made) {
            return kw_spline_from_fitpack_surface(tx.data(), nx, ty.data(), ny, c.data(), kx, ky, idim, made);
        });
    }

    static Spline from_powers(int degree, Input knots, Input powers) {
        return from_call([&](kw_spline **made) {
            return kw_spline_from_powers(degree, knots.size(), knots.data(), powers.size(), powers.data(), made);
        });
    }

    /// The warning of the fit that made this spline.
    const Warning &warning() const noexcept { return warning_; }
    double statistic(int statistic) const {
        double value = 0;
        check(kw_spline_statistic(handle_, statistic, &value));
        return value;
    }
    size_t dimension() const noexcept { return kw_spline_dimension(handle_); }
    size_t component_count() const noexcept { return kw_spline_component_count(handle_); }
    size_t coefficient_count() const noexcept { return kw_spline_coefficient_count(handle_); }
    size_t memory() const noexcept { return kw_spline_memory(handle_); }
    int degree(int axis = 0) const { return kw_spline_degree(handle_, existing(axis)); }
    size_t knot_count(int axis = 0) const { return kw_spline_knot_count(handle_, existing(axis)); }
    bool is_periodic(int axis = 0) const { return kw_spline_is_periodic(handle_, existing(axis)) == 1; }
    int outside(int axis = 0) const { return kw_spline_outside(handle_, existing(axis)); }
    Spline &set_outside(int mode, int axis = KW_ALL_AXES) { return check(kw_spline_set_outside(handle_, axis, mode)), *this; }
    std::pair<double, double> domain(int axis = 0) const {
        std::pair<double, double> ends;
        check(kw_spline_domain(handle_, axis, &ends.first, &ends.second));
        return ends;
    }
    std::vector<double> knots(int axis = 0) const {
        std::vector<double> knots(knot_count(axis));
        check(kw_spline_knots(handle_, axis, knots.data(), knots.size()));
        return knots;
    }
    std::vector<double> coefficients(int layout = KW_LAYOUT_C) const {
        std::vector<double> coefficients(coefficient_count());
        check(kw_spline_coefficients(handle_, layout, coefficients.data(), coefficients.size()));
        return coefficients;
    }

    /// The value of a spline of one component: spline(x, y).
    template <class... X, class = std::enable_if_t<(std::is_arithmetic_v<X> && ...)>> double operator()(X... x) const {
        return at({static_cast<double>(x)...});
    }
    /// The value or a partial derivative of a spline of one component.
    double at(Input point, Orders derivatives = {}) const {
        double value = 0;
        detail::require("point", point.size(), dimension());
        detail::require("the value", 1, component_count());
        check(kw_spline_evaluate(handle_, orders(derivatives), 1, point.data(), &value));
        return value;
    }
    void evaluate(Input points, Output values, Orders derivatives = {}) const {
        size_t count = detail::count_points(points, dimension());
        detail::require("values", values.size(), detail::times(count, component_count()));
        check(kw_spline_evaluate(handle_, orders(derivatives), count, points.data(), values.data()));
    }
    void evaluate_grid(const Axes &lines, Output values, Orders derivatives = {}, int layout = KW_LAYOUT_C) const {
        detail::require("values", values.size(), detail::times(detail::count_nodes(lines, dimension()), component_count()));
        check(kw_spline_evaluate_grid(handle_, orders(derivatives), lines.counts().data(), lines.joined().data(), layout,
                                      values.data()));
    }
    void evaluate_derivatives(Input points, Output values, Output gradients, Output hessians = {}) const {
        size_t count = detail::count_points(points, dimension());
        detail::require("values", values.size(), detail::times(count, component_count()));
        detail::require("gradients", gradients.size(), detail::times(values.size(), dimension()));
        if (!hessians.empty()) detail::require("hessians", hessians.size(), detail::times(gradients.size(), dimension()));
        check(kw_spline_evaluate_derivatives(handle_, count, points.data(), values.data(), gradients.data(),
                                             hessians.empty() ? nullptr : hessians.data()));
    }
    /// `bounds` may be empty.
    void evaluate_bounded(Input x, Output values, Output bounds, int derivative = 0, int side = KW_SIDE_RIGHT,
                          int sum = KW_SUM_COMBINATIONS) const {
        detail::require("values", values.size(), detail::times(x.size(), component_count()));
        if (!bounds.empty()) detail::require("bounds", bounds.size(), values.size());
        check(kw_spline_evaluate_bounded(handle_, derivative, side, sum, x.size(), x.data(), values.data(),
                                         bounds.empty() ? nullptr : bounds.data()));
    }
    /// This spline is the response.
    void evaluate_convolution(const Spline &signal, Input x, Output values) const {
        detail::require("values", values.size(), detail::times(x.size(), signal.component_count()));
        check(kw_spline_evaluate_convolution(handle_, signal.handle_, x.size(), x.data(), values.data()));
    }
    /// The spline that results from differentiating along an axis.
    Spline differentiate(int times = 1, int axis = 0) const {
        return from_call([&](kw_spline **made) { return kw_spline_differentiate(handle_, axis, times, made); });
    }
    /// One integral for each component.
    std::vector<double> integrate(Input lower, Input upper) const {
        std::vector<double> integrals(component_count());
        detail::require("lower", lower.size(), dimension());
        detail::require("upper", upper.size(), dimension());
        check(kw_spline_integrate(handle_, lower.data(), upper.data(), integrals.data()));
        return integrals;
    }
    std::vector<double> roots(double level = 0, size_t component = 0) const {
        std::vector<double> roots(most_features());
        size_t count = 0;
        check(kw_spline_roots(handle_, component, level, roots.data(), roots.size(), &count));
        return {roots.data(), roots.data() + count};
    }
    std::vector<Extremum> extrema(size_t component = 0) const {
        size_t room = most_features(), count = 0;
        std::vector<double> points(room), values(room);
        std::vector<int> kinds(room);
        check(kw_spline_extrema(handle_, component, points.data(), values.data(), kinds.data(), room, &count));
        std::vector<Extremum> extrema(count);
        for (size_t i = 0; i < count; i++) extrema[i] = {points[i], values[i], kinds[i]};
        return extrema;
    }
    std::vector<double> inflexions() const {
        std::vector<double> points(knot_count());
        size_t count = 0;
        check(kw_spline_inflexions(handle_, points.data(), points.size(), &count));
        return {points.data(), points.data() + count};
    }
    std::vector<KnotCurvature> knot_curvatures() const {
        size_t room = knot_count(), count = 0;
        std::vector<double> points(room), before(room), after(room);
        check(kw_spline_knot_curvatures(handle_, points.data(), before.data(), after.data(), room, &count));
        std::vector<KnotCurvature> curvatures(count);
        for (size_t i = 0; i < count; i++) curvatures[i] = {points[i], before[i], after[i]};
        return curvatures;
    }
    Pieces pieces(int form = KW_FORM_POWER, size_t component = 0) const {
        size_t room = knot_count(), order = static_cast<size_t>(degree() + 1), count = 0;
        Pieces pieces{std::vector<double>(room + 1), std::vector<double>(room * order)};
        check(kw_spline_pieces(handle_, component, form, pieces.breaks.data(), pieces.terms.data(), room, &count));
        pieces.breaks.resize(count + 1);
        pieces.terms.resize(count * order);
        return pieces;
    }

    Spline refine(Input knots, int axis = 0) const {
        return from_call([&](kw_spline **made) { return kw_spline_refine(handle_, axis, knots.size(), knots.data(), made); });
    }
    Spline insert_knots(Input knots, int axis = 0) const {
        return from_call([&](kw_spline **made) { return kw_spline_insert_knots(handle_, axis, knots.size(), knots.data(), made); });
    }
    Spline bezier(int axis = 0) const {
        return from_call([&](kw_spline **made) { return kw_spline_bezier(handle_, axis, made); });
    }
    Spline raise_degree(int by = 1, int axis = 0) const {
        return from_call([&](kw_spline **made) { return kw_spline_raise_degree(handle_, axis, by, made); });
    }
    Spline antiderivative(int times = 1, int axis = 0) const {
        return from_call([&](kw_spline **made) { return kw_spline_antiderivative(handle_, axis, times, made); });
    }
    /// `factor * *this + other_factor * other`.
    Spline add(const Spline &other, double factor = 1, double other_factor = 1) const {
        return from_call([&](kw_spline **made) { return kw_spline_add(handle_, factor, other.handle_, other_factor, made); });
    }
    Spline multiply(const Spline &other, int algorithm = KW_ALGORITHM_DEFAULT, double *figure = nullptr) const {
        return from_call([&](kw_spline **made) { return kw_spline_multiply(handle_, other.handle_, algorithm, made, figure); });
    }
    friend Spline operator+(const Spline &a, const Spline &b) { return a.add(b); }
    friend Spline operator-(const Spline &a, const Spline &b) { return a.add(b, 1, -1); }
    friend Spline operator*(const Spline &a, const Spline &b) { return a.multiply(b); }
    std::vector<double> inner_product(const Spline &other, double lower, double upper, int algorithm = KW_ALGORITHM_DEFAULT) const {
        std::vector<double> integrals(component_count() > 1 ? component_count() : other.component_count());
        check(kw_spline_inner_product(handle_, other.handle_, lower, upper, algorithm, integrals.data()));
        return integrals;
    }
    /// `function(x)` returns a value. What it throws reaches the caller.
    template <class F> std::vector<double> integrate_against(F &&function, double lower, double upper, size_t rule_points = 0) const {
        std::vector<double> integrals(component_count());
        detail::Callback<F> callback{function, nullptr};
        callback.finish(kw_spline_integrate_against(handle_, lower, upper, rule_points, callback.template values<>, &callback, integrals.data()));
        return integrals;
    }
    /// `function(times, x)` returns a value of the function integrated that many times.
    template <class F> std::vector<double> integrate_by_parts(F &&function, double lower, double upper) const {
        std::vector<double> integrals(component_count());
        detail::Callback<F> callback{function, nullptr};
        callback.finish(kw_spline_integrate_by_parts(handle_, lower, upper, callback.template values<int>, &callback, integrals.data()));
        return integrals;
    }

private:
    int existing(int axis) const {
        if (axis < 0 || static_cast<size_t>(axis) >= dimension()) detail::refuse("the spline has no axis " + std::to_string(axis));
        return axis;
    }
    const int *orders(Orders derivatives) const {
        return derivatives.empty() ? nullptr : detail::optional("derivatives", derivatives, dimension());
    }
    size_t most_features() const { return static_cast<size_t>(degree() + 1) * knot_count(); }
    static void require_at_least(Input c, double needed) {
        if (static_cast<double>(c.size()) < needed) detail::refuse("c is too short for these knots");
    }
    Warning warning_;
};

/// A setter takes its axis last, sets every axis by default, and returns the options.
class Fit : public detail::Owner<kw_fit, kw_fit_clone, kw_fit_free> {
public:
    explicit Fit(size_t dimension) : dimension_(dimension) { check(kw_fit_new(dimension, &handle_)); }

    size_t dimension() const noexcept { return dimension_; }
    size_t component_count() const noexcept { return components_; }
    Fit &set_component_count(size_t components) {
        check(kw_fit_set_component_count(handle_, components));
        components_ = components;
        return *this;
    }
    Fit &set_layout(int layout) { return after(kw_fit_set_layout(handle_, layout)); }
    Fit &set_degree(int degree, int axis = KW_ALL_AXES) { return after(kw_fit_set_degree(handle_, axis, degree)); }
    Fit &set_periodic(bool periodic, int axis = KW_ALL_AXES) { return after(kw_fit_set_periodic(handle_, axis, periodic)); }
    Fit &set_domain(double lower, double upper, int axis = KW_ALL_AXES) { return after(kw_fit_set_domain(handle_, axis, lower, upper)); }
    /// An empty array means no interior knots.
    Fit &set_knots(Input knots, int axis = KW_ALL_AXES) {
        const double none = 0;
        return after(kw_fit_set_knots(handle_, axis, knots.size(), knots.empty() ? &none : knots.data()));
    }
    /// Leaves the choice of knots to the fit again.
    Fit &unset_knots(int axis = KW_ALL_AXES) { return after(kw_fit_set_knots(handle_, axis, 0, nullptr)); }
    Fit &set_max_knots(size_t count, int axis = KW_ALL_AXES) { return after(kw_fit_set_max_knots(handle_, axis, count)); }
    Fit &set_end_condition(int condition, int end = KW_END_BOTH, int axis = KW_ALL_AXES) {
        return after(kw_fit_set_end_condition(handle_, axis, end, condition));
    }
    Fit &set_end_derivatives(int first_order, Input values, int end = KW_END_BOTH, int axis = KW_ALL_AXES) {
        return after(kw_fit_set_end_derivatives(handle_, axis, end, first_order, values.size(), values.data()));
    }
    Fit &set_least_squares() { return after(kw_fit_set_least_squares(handle_)); }
    Fit &set_target(double target) { return after(kw_fit_set_target(handle_, target)); }
    Fit &set_cross_validation() { return after(kw_fit_set_cross_validation(handle_)); }

    Spline interpolate(const Axes &lines, Input values) const {
        require_values(values, detail::count_nodes(lines, dimension_));
        return Spline::from_call([&](kw_spline **made) {
            return kw_fit_interpolate(handle_, lines.counts().data(), lines.joined().data(), values.data(), made);
        });
    }
    Spline points(Input points, Input values, Input weights = {}, Span<const uint8_t> mask = {}) const {
        size_t count = detail::count_points(points, dimension_);
        require_values(values, count);
        return Spline::from_call([&](kw_spline **made) {
            return kw_fit_points(handle_, count, points.data(), values.data(), detail::optional("weights", weights, count),
                                 detail::optional("mask", mask, count), made);
        });
    }
    Spline grid(const Axes &lines, Input values, Input weights = {}, Span<const uint8_t> mask = {}) const {
        size_t nodes = detail::count_nodes(lines, dimension_);
        require_values(values, nodes);
        return Spline::from_call([&](kw_spline **made) {
            return kw_fit_grid(handle_, lines.counts().data(), lines.joined().data(), values.data(),
                               detail::optional("weights", weights, nodes), detail::optional("mask", mask, nodes), made);
        });
    }

private:
    Fit &after(int status) { return check(status), *this; }
    void require_values(Input values, size_t count) const { detail::require("values", values.size(), detail::times(count, components_)); }
    size_t dimension_, components_ = 1;
};

class Interpolator : public detail::Owner<kw_interpolator, kw_interpolator_clone, kw_interpolator_free> {
public:
    Interpolator() noexcept = default;
    /// Takes over a handle.
    explicit Interpolator(kw_interpolator *handle) noexcept : Owner(handle) {}
    Interpolator(const Fit &fit, const Axes &lines) {
        detail::count_nodes(lines, fit.dimension());
        check(kw_interpolator_new(fit.get(), lines.counts().data(), lines.joined().data(), &handle_));
    }

    Interpolator &set_end_values(Input values, int end, int axis = 0) {
        return check(kw_interpolator_set_end_values(handle_, axis, end, values.size(), values.data())), *this;
    }
    Spline solve(Input values) const {
        return Spline::from_call([&](kw_spline **made) { return kw_interpolator_solve(handle_, values.size(), values.data(), made); });
    }
};

} // namespace knotwork

#endif
