/* exp and log without branches or calls, so that loops over them are vectorised; the C library's are not.
Both are good to a few units of the last place, and pass a NaN on. */

#pragma once

#include "common.h"

#define LN2_HIGH 0x1.62e42feep-1 /* ln 2 in two parts, of which the first times an exponent is exact. */
#define LN2_LOW 0x1.a39ef35793c76p-33
#define WHOLE 0x1.8p52 /* Adding this rounds a number to an integer, which is then in its lowest bits. */

INLINE double at_least(double x, double least) { return x < least ? least : x; }
INLINE double at_most(double x, double most) { return x > most ? most : x; }

INLINE uint64_t bits_of(double x) { return (union { double x; uint64_t bits; }){.x = x}.bits; }
INLINE double from_bits(uint64_t bits) { return (union { double x; uint64_t bits; }){.bits = bits}.x; }

/* x = k ln 2 + r, and e^x = 2^k e^r by Taylor's series. It levels off beyond +-700. */
INLINE double exponential(double x)
{
    x = at_most(at_least(x, -700), 700);
    const double rounded = x * M_LOG2E + WHOLE, k = rounded - WHOLE, r = (x - k * LN2_HIGH) - k * LN2_LOW;
    double coefficient = 1. / 6227020800, sum = coefficient; /* 1 / 13! */
    UNROLLED for (int power = 13; power > 0; power--) sum = sum * r + (coefficient *= power);
    return sum * from_bits((bits_of(rounded) + 1023) << 52);
}

/* x = 2^k m with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)) by its series. x must be a normal, positive number. */
INLINE double logarithm(double x)
{
    const uint64_t exponent = (bits_of(x) + (bits_of(1.0) - bits_of(M_SQRT1_2))) >> 52;
    const double k = from_bits(bits_of(WHOLE) + exponent) - (WHOLE + 1023);
    const double m = from_bits(bits_of(x) - ((exponent - 1023) << 52)), z = (m - 1) / (m + 1);
    double sum = 0;
    UNROLLED for (int power = 21; power > 0; power -= 2) sum = sum * (z * z) + 2. / power;
    return k * LN2_HIGH + (k * LN2_LOW + z * sum) + (x - x);
}
