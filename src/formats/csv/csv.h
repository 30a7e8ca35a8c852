/* Tables in any layout. The reader of Vivado's archives runs this one on a member. */
#ifndef PSIM_FORMATS_CSV_CSV_H
#define PSIM_FORMATS_CSV_CSV_H

#include "formats/reader.h"

extern const struct psim_reader psim_csv_reader;

#endif
