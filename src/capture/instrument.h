/* The instrument's errors, as the user states them: they go into the bus, and delays are taken off.
 */
#ifndef PSIM_CAPTURE_INSTRUMENT_H
#define PSIM_CAPTURE_INSTRUMENT_H

#include "base/edge.h"

#include <math.h>

struct psim_instrument {
	double skew_s; /* NAN unless it is stated; */
	double timebase_ppm; /* likewise. */
	double deskew_s[PSIM_LOGIC_PINS];
};

#define PSIM_NO_INSTRUMENT ((struct psim_instrument){ .skew_s = NAN, .timebase_ppm = NAN })
#define PSIM_MAX_DESKEW_S 1e-6

/* Stands in front of a sink. If delays are taken off, the ticks behind it are finer. */
struct psim_corrector;

struct psim_corrector *psim_corrector_new(const struct psim_instrument *instrument,
					  const struct psim_sink *sink);
struct psim_sink psim_corrector_sink(struct psim_corrector *corrector);
/* These two give what the sink behind it has. */
const struct psim_bus *psim_corrector_bus(const struct psim_corrector *corrector);
int64_t psim_corrector_tick(const struct psim_corrector *corrector, int64_t tick);
void psim_corrector_free(struct psim_corrector *corrector); /* NULL is harmless. */

#endif
