/* Keeps recent edges, and cuts out the waveform around each row's worst measurement. */
#ifndef PSIM_CHECK_TRACE_H
#define PSIM_CHECK_TRACE_H

#include "check/log.h"

struct psim_tracer;

struct psim_tracer *psim_tracer_new(struct psim_log *log);
void psim_tracer_keep(struct psim_tracer *tracer, const struct psim_block *block);
/* Call once the kept edges have been judged. */
void psim_tracer_cut(struct psim_tracer *tracer);
void psim_tracer_free(struct psim_tracer *tracer);

#endif
