#include "formats/csv/csv.h"
#include "formats/vcd/vcd.h"

const struct psim_reader *const psim_text_readers[] = { &psim_vcd_reader, &psim_csv_reader, NULL };
