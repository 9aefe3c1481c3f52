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

/* The kernel's integral from 0 to a distance. */
static double kernel_integral(const double *kernel, double distance) {
    double inner = kernel[0], outer = kernel[1], scale = kernel[2];
    double reach = fmin(fmax(distance, inner), outer);
    return scale * (reach - inner - (inner > 0 ? inner * log(reach / inner) : 0)) / (outer - inner);
}

int main(int argc, char **argv) {
    if (argc != 3 || !(input = fopen(argv[1], "r"))) fail("usage: cell_solver PROBLEM RESULT");
    if (number() != 1) fail("unknown format");
    int cells = number(), steps = number();
    double depth = number(), end = number();
    if (number() != 1) fail("unknown soil");
    double *soil = numbers(number());
    if (number() != 1) fail("unknown kernel");
    double *kernel = numbers(number());
    free(numbers(number())); /* the kernel's breaks, which its exact integral does not need */
    int terms = number();
    double *initial = numbers(terms);
    int pieces = number(), rows = number(), columns = number();
    double span = number(), *edges = numbers(pieces + 1), *source = numbers(pieces * rows * columns);

    double theta_r = soil[0], theta_s = soil[1], alpha = soil[2], n = soil[3], k_s = soil[4], l = soil[5];
    double m = 1 - 1 / n, width = depth / cells, dt = end / steps;
    double *z = array(cells), *theta = array(cells), *weight = array(cells);
    double *k = array(cells), *potential = array(cells), *in_depth = array(rows);
    for (int i = 0; i < cells; i++) {
        z[i] = (i + 0.5) * width;
        theta[i] = chebyshev(initial, terms, 2 * z[i] / depth - 1);
        weight[i] = kernel_integral(kernel, z[i]) - kernel_integral(kernel, z[i] - width);
    }

    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < cells; i++) {
            double saturation = (theta[i] - theta_r) / (theta_s - theta_r), x = pow(saturation, 1 / m);
            k[i] = k_s * pow(saturation, l) * pow(1 - pow(1 - x, m), 2);
            potential[i] = -pow(1 / x - 1, 1 / n) / alpha - z[i];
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
