/* An analyzer that libsigrok drives. Its drivers are global, so a process has one open at a time.
 */
#ifndef PSIM_FORMATS_SIGROK_DEVICE_H
#define PSIM_FORMATS_SIGROK_DEVICE_H

#include "base/base.h"

struct psim_device_request {
	const char *spec; /* As for sigrok-cli -d. No other driver is started. */
	double rate_hz; /* NAN for the highest that the device lists, and can keep up. */
	int32_t channels; /* The first so many; -1 for all, or for those up to the last that is
			     named. */
	const char *const *named; /* NULL, or the only channels that are used: names, or @N. */
	double time_s; /* NAN runs until it is stopped. */
	double threshold_v; /* NAN for one that suits 3.3 V logic, if the device has a choice. */
	gboolean streams; /* The samples are wanted as they are taken. */
};

struct psim_device {
	double rate_hz;
	double threshold_v; /* NAN if it is fixed. */
	gboolean streams; /* Or else it fills its own memory, and then sends that. */
	uint64_t sample_count; /* 0 if there is no end. */
	GPtrArray *channels; /* Names, from a sample's lowest bit, and then NULL. */
	struct psim_device_state *state;
};

/* Called on a thread of the device's, while psim_device_run() waits. FALSE stops the device. */
struct psim_device_listener {
	/* @bytes may start and end inside a sample. */
	gboolean (*samples)(void *data, const uint8_t *bytes, size_t size, size_t unit_bytes);
	gboolean (*wait)(void *data); /* Called some ten times a second. */
	void *data;
};

struct psim_device *psim_device_open(const struct psim_device_request *request, GError **error);
/* Once only. Fails if the device stops before it has given all that was asked, or is told to. */
gboolean psim_device_run(struct psim_device *device, const struct psim_device_listener *listener,
			 GError **error);
void psim_device_free(struct psim_device *device);
typedef struct psim_device psim_device;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_device, psim_device_free)

#endif
