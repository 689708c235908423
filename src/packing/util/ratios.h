/*
 * ratios.h
 *	  Constants of published approximation ratios.
 *
 * They avoid log() and pow(), whose last bits differ between C libraries. A packing
 * must be the same on every machine.
 */
#ifndef PACKING_UTIL_RATIOS_H
#define PACKING_UTIL_RATIOS_H

/* 1.69103^(dims - 1), the ratio of Caprara's scheme for boxes. */
static inline double
harmonic_ratio(int dims)
{
	double ratio = 1;

	for (int axis = 1; axis < dims; axis++)
		ratio *= 1.69103;
	return ratio;
}

/* ln(high / low), from the series for ln((n + 1) / n) = 2 artanh(1 / (2n + 1)). */
static inline double
log_of_ratio(int high, int low)
{
	double sum = 0;

	for (int step = low; step < high; step++)
	{
		double base = 1.0 / (2 * step + 1);
		double power = base;

		for (int odd = 1; odd < 32; odd += 2)
		{
			sum += power / odd;
			power *= base * base;
		}
	}
	return 2 * sum;
}

#endif
