"""Time steps: step(equation, θ, t, dt, θ one step earlier or None) -> θ at t + dt."""

import numpy as np


def _linear_solve(equation, theta, weight, right):
    return np.linalg.solve(np.eye(theta.size) - weight * equation.jacobian(theta), right)


def _implicit(equation, theta, known, weight, t):
    """Newton's method for θ = known + weight · rate(θ, t)."""
    for _ in range(30):
        update = _linear_solve(equation, theta, weight, known + weight * equation.rate(theta, t) - theta)
        theta = theta + update
        if np.abs(update).max() < 1e-11:  # convergence is quadratic, so round-off is all that is left
            return theta
    raise ArithmeticError(f"Newton's method did not converge at t = {t}")


def forward_euler(equation, theta, t, dt, earlier):
    return theta + dt * equation.rate(theta, t)


def backward_euler(equation, theta, t, dt, earlier):
    return _implicit(equation, theta, theta, dt, t + dt)


def heun(equation, theta, t, dt, earlier, advance=1):
    first = equation.rate(theta, t)
    return theta + dt / 2 * (first + equation.rate(theta + dt * first, t + advance * dt))


def crank_nicolson(equation, theta, t, dt, earlier, advance=1, implicitness=0.5):
    known = theta + (1 - implicitness) * dt * equation.rate(theta, t)
    return _implicit(equation, theta, known, implicitness * dt, t + advance * dt)


def adams_bashforth(equation, theta, t, dt, earlier):
    if earlier is None:
        return heun(equation, theta, t, dt, earlier)
    return theta + dt / 2 * (3 * equation.rate(theta, t) - equation.rate(earlier, max(t - dt, 0.0)))


def bdf2(equation, theta, t, dt, earlier):
    if earlier is None:
        return crank_nicolson(equation, theta, t, dt, earlier)
    return _implicit(equation, theta, (4 * theta - earlier) / 3, 2 * dt / 3, t + dt)


def rosenbrock(equation, theta, t, dt, earlier):
    """The linearly implicit midpoint rule: second order with the true Jacobian, and only with it."""
    return theta + dt * _linear_solve(equation, theta, dt / 2, equation.rate(theta, t + dt / 2))


def runge_kutta(equation, theta, t, dt, earlier):
    a = equation.rate(theta, t)
    b = equation.rate(theta + dt / 2 * a, t + dt / 2)
    c = equation.rate(theta + dt / 2 * b, t + dt / 2)
    d = equation.rate(theta + dt * c, t + dt)
    return theta + dt / 6 * (a + 2 * b + 2 * c + d)


def stale_heun(*state):
    return heun(*state, advance=0)


def stale_crank_nicolson(*state):
    return crank_nicolson(*state, advance=0)


def off_centre_crank_nicolson(*state):
    return crank_nicolson(*state, implicitness=0.55)


def heun_without_predictor(equation, theta, t, dt, earlier):
    return theta + dt / 2 * (equation.rate(theta, t) + equation.rate(theta, t + dt))


def bdf2_without_start(equation, theta, t, dt, earlier):
    return bdf2(equation, theta, t, dt, theta if earlier is None else earlier)
