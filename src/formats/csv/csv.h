/* Tables of samples in any layout. The reader of Vivado's archives runs this one on a member. */
#ifndef PSIM_CAPTURE_TEXT_CSV_H
#define PSIM_CAPTURE_TEXT_CSV_H

#include "capture/reader.h"

extern const struct psim_reader psim_csv_reader;

#endif
