/* Sets an open analyzer's channels, rate, length and threshold. */
#ifndef PSIM_FORMATS_SIGROK_SETTINGS_H
#define PSIM_FORMATS_SIGROK_SETTINGS_H

#include "formats/sigrok/device.h"

#define PSIM_DEVICE_MOST_CHANNELS 64

struct sr_dev_inst;

/* Fills in @device. Returns NULL, or a clause on what it refuses, which the caller frees. */
char *psim_device_set_up(struct psim_device *device, const struct sr_dev_inst *instance,
			 const struct psim_device_request *request);

#endif
