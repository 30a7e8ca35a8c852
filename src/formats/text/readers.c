#include "capture/text/csv.h"
#include "capture/text/vcd.h"

const struct psim_reader *const psim_text_readers[] = { &psim_vcd_reader, &psim_csv_reader, NULL };
