/* A solver to copy: equal cells and forward Euler. docs/check.md describes the two files.
 *
 *   cc -O2 cell_solver.c -o cell_solver -lm
 *   peririchards check --command ./cell_solver --space-order 2 --time-order 1
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static FILE *input;

static void fail(const char *why) {
    fprintf(stderr, "cell_solver: %s\n", why);
    exit(1);
}

static double *array(int count) {
    double *values = calloc(count, sizeof *values);
    if (!values) fail("out of memory");
    return values;
}

static double number(void) {
    double value;
    if (fscanf(input, "%lf", &value) != 1) fail("the problem file ends too soon");
    return value;
}

static double *numbers(int count) {
    double *values = array(count);
    for (int i = 0; i < count; i++) values[i] = number();
    return values;
}

/* The sum of c[k] T_k(x), by Clenshaw's recurrence. */
static double chebyshev(const double *c, int count, double x) {
    double b1 = 0, b2 = 0;
    for (int k = count - 1; k > 0; k--) {
        double b0 = c[k] + 2 * x * b1 - b2;
        b2 = b1, b1 = b0;
    }
    return c[0] + x * b1 - b2;
}

/* An antiderivative of the kernel, at a positive distance. */
static double kernel_integral(int code, const double *kernel, double distance) {
    if (code == 1) { /* distributed */
        double inner = kernel[0], outer = kernel[1], scale = kernel[2];
        double reach = fmin(fmax(distance, inner), outer);
        return scale * (reach - inner - (inner > 0 ? inner * log(reach / inner) : 0)) / (outer - inner);
    }
    double horizon = kernel[0], power = kernel[1], scale = kernel[2];
    double reach = fmin(distance, horizon), taper = code == 3 ? 1 / horizon : 0;
    if (code == 4) { /* Gaussian: the series of the exponential, term by term */
        double sum = 0, term = scale;
        for (int j = 0; j < 40; j++) {
            double exponent = 2 * j + 1 - power;
            sum += term * (exponent == 0 ? log(reach) : pow(reach, 1 - power) / exponent);
            term *= -4.5 * reach * reach / (horizon * horizon) / (j + 1);
        }
        return sum;
    }
    if (power == 0) return scale * (reach - taper * reach * reach / 2);
    return scale * (power == 1 ? log(reach) - taper * reach : -1 / reach - taper * log(reach));
}

/* The matric head and the conductivity of a water content. */
static void curves(int code, const double *soil, double theta, double *head, double *k) {
    double saturation = (theta - soil[0]) / (soil[1] - soil[0]), alpha = soil[2];
    if (code == 2) { /* Gardner */
        *head = log(saturation) / alpha;
        *k = soil[3] * saturation;
    } else if (code == 3) { /* Haverkamp */
        double beta = soil[3], k_s = soil[4], a = soil[5], gamma = soil[6];
        *head = -pow(alpha * (1 / saturation - 1), 1 / beta);
        *k = k_s * a / (a + pow(-*head, gamma));
    } else if (code == 5) { /* Brooks and Corey */
        double n = soil[3], k_s = soil[4], l = soil[5];
        *head = -pow(saturation, -1 / n) / alpha;
        *k = k_s * pow(saturation, 2 / n + l + 2);
    } else { /* van Genuchten, with an air entry if the code is 4 */
        double n = soil[3], k_s = soil[4], l = soil[5], m = 1 - 1 / n;
        double entry = code == 4 ? 1 / (1 + pow(-alpha * soil[6], n)) : 1, x = entry * pow(saturation, 1 / m);
        *head = -pow(1 / x - 1, 1 / n) / alpha;
        *k = k_s * pow(saturation, l) * pow((1 - pow(1 - x, m)) / (1 - pow(1 - entry, m)), 2);
    }
}

int main(int argc, char **argv) {
    if (argc != 3 || !(input = fopen(argv[1], "r"))) fail("usage: cell_solver PROBLEM RESULT");
    if (number() != 1) fail("unknown format");
    int cells = number(), steps = number();
    double depth = number(), end = number();
    int soil_code = number();
    if (soil_code < 1 || soil_code > 5) fail("unknown soil");
    double *soil = numbers(number());
    int kernel_code = number();
    if (kernel_code < 1 || kernel_code > 4) fail("unknown kernel");
    double *kernel = numbers(number());
    free(numbers(number())); /* the kernel's breaks, which its exact integral does not need */
    int terms = number();
    double *initial = numbers(terms);
    int pieces = number(), rows = number(), columns = number();
    double span = number(), *edges = numbers(pieces + 1), *source = numbers(pieces * rows * columns);

    double width = depth / cells, dt = end / steps;
    double *z = array(cells), *theta = array(cells), *weight = array(cells);
    double *k = array(cells), *potential = array(cells), *in_depth = array(rows);
    for (int i = 0; i < cells; i++) {
        z[i] = (i + 0.5) * width;
        theta[i] = chebyshev(initial, terms, 2 * z[i] / depth - 1);
        if (i > 0) /* a cell has no bond with itself */
            weight[i] = kernel_integral(kernel_code, kernel, z[i]) - kernel_integral(kernel_code, kernel, z[i - 1]);
    }

    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < cells; i++) {
            curves(soil_code, soil, theta[i], &potential[i], &k[i]);
            potential[i] -= z[i];
        }
        for (int i = 0, p = 0; i < cells; i++) {
            while (p < pieces - 1 && z[i] >= edges[p + 1]) p++;
            for (int row = 0; row < rows; row++)
                in_depth[row] = chebyshev(source + (p * rows + row) * columns, columns, 2 * step * dt / span - 1);
            double rate = chebyshev(in_depth, rows, 2 * (z[i] - edges[p]) / (edges[p + 1] - edges[p]) - 1);
            for (int j = 0; j < cells; j++)
                rate += weight[abs(j - i)] * (k[i] + k[j]) / 2 * (potential[j] - potential[i]);
            theta[i] += dt * rate;
        }
    }

    FILE *output = fopen(argv[2], "w");
    if (!output) fail("cannot write the result");
    for (int i = 0; i < cells; i++) fprintf(output, "%.17g %.17g\n", z[i], theta[i]);
    return fclose(output) != 0;
}
