// Stands for another system's C library: each result differs from this one's in its last bit.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>

static double nudged(double value) { return value == round(value) ? value : nextafter(value, INFINITY); }

#define ONE(name) \
    double name(double x) { return nudged(((double (*)(double))dlsym(RTLD_NEXT, #name))(x)); }
#define TWO(name) \
    double name(double x, double y) { return nudged(((double (*)(double, double))dlsym(RTLD_NEXT, #name))(x, y)); }

ONE(sin) ONE(cos) ONE(tan) ONE(asin) ONE(acos) ONE(atan) ONE(exp) ONE(log) ONE(log2) ONE(log10) ONE(cbrt)
TWO(atan2) TWO(pow)

void sincos(double x, double *sine, double *cosine) {
    *sine = sin(x);
    *cosine = cos(x);
}
