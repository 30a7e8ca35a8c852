#include "support/fx2.h"

#pragma GCC visibility push(default)
#include <libusb.h>
#pragma GCC visibility pop

#include <glib.h>
#include <poll.h>
#include <sys/eventfd.h>

/* The firmware's requests, and the flags of its start command. */
#define GET_VERSION 0xb0
#define START 0xb1
#define WIDE 0x20
#define FROM_48_MHZ 0x40

struct fx2 fx2;

static char token; /* Stands for the context, the device and its handle. */
static GQueue submitted = G_QUEUE_INIT;
static struct libusb_pollfd always_ready = { -1, POLLIN };

int libusb_init(libusb_context **ctx)
{
	*ctx = (libusb_context *)&token;
	if (always_ready.fd < 0)
		always_ready.fd = eventfd(1, EFD_CLOEXEC);
	return 0;
}

void libusb_exit(libusb_context *ctx G_GNUC_UNUSED)
{
	g_queue_clear(&submitted);
}

ssize_t libusb_get_device_list(libusb_context *ctx G_GNUC_UNUSED, libusb_device ***list)
{
	static libusb_device *devices[] = { (libusb_device *)&token, NULL };

	*list = devices;
	return 1;
}

void libusb_free_device_list(libusb_device **list G_GNUC_UNUSED, int unref_devices G_GNUC_UNUSED)
{
}

int libusb_get_device_descriptor(libusb_device *dev G_GNUC_UNUSED,
				 struct libusb_device_descriptor *desc)
{
	*desc = (struct libusb_device_descriptor){
		.idVendor = 0x1d50, .idProduct = 0x608d, .iManufacturer = 1, .iProduct = 2
	};
	return 0;
}

/* These two names tell the driver that the firmware is loaded. */
int libusb_get_string_descriptor_ascii(libusb_device_handle *dev_handle G_GNUC_UNUSED,
				       uint8_t desc_index, unsigned char *data, int length)
{
	return (int)g_strlcpy((char *)data, desc_index == 1 ? "sigrok" : "fx2lafw", (size_t)length);
}

uint8_t libusb_get_bus_number(libusb_device *dev G_GNUC_UNUSED)
{
	return 1;
}

uint8_t libusb_get_device_address(libusb_device *dev G_GNUC_UNUSED)
{
	return 2;
}

int libusb_get_port_numbers(libusb_device *dev G_GNUC_UNUSED, uint8_t *port_numbers,
			    int port_numbers_len G_GNUC_UNUSED)
{
	*port_numbers = 1;
	return 1;
}

int libusb_open(libusb_device *dev G_GNUC_UNUSED, libusb_device_handle **dev_handle)
{
	*dev_handle = fx2.denied ? NULL : (libusb_device_handle *)&token;
	return fx2.denied ? LIBUSB_ERROR_ACCESS : 0;
}

void libusb_close(libusb_device_handle *dev_handle G_GNUC_UNUSED)
{
}

int libusb_kernel_driver_active(libusb_device_handle *dev_handle G_GNUC_UNUSED,
				int interface_number G_GNUC_UNUSED)
{
	return 0;
}

int libusb_claim_interface(libusb_device_handle *dev_handle G_GNUC_UNUSED,
			   int interface_number G_GNUC_UNUSED)
{
	return 0;
}

int libusb_release_interface(libusb_device_handle *dev_handle G_GNUC_UNUSED,
			     int interface_number G_GNUC_UNUSED)
{
	return 0;
}

int libusb_control_transfer(libusb_device_handle *dev_handle G_GNUC_UNUSED,
			    uint8_t request_type G_GNUC_UNUSED, uint8_t bRequest,
			    uint16_t wValue G_GNUC_UNUSED, uint16_t wIndex G_GNUC_UNUSED,
			    unsigned char *data, uint16_t wLength,
			    unsigned int timeout G_GNUC_UNUSED)
{
	if (bRequest == START) {
		fx2.rate_hz =
			(data[0] & FROM_48_MHZ ? 48e6 : 30e6) / ((data[1] << 8 | data[2]) + 1);
		fx2.sample_bytes = data[0] & WIDE ? 2 : 1;
		return wLength;
	}
	/* Firmware 1.4, on a chip of revision 1. */
	data[0] = 1;
	if (bRequest == GET_VERSION)
		data[1] = 4;
	return wLength;
}

struct libusb_transfer *libusb_alloc_transfer(int iso_packets G_GNUC_UNUSED)
{
	return g_new0(struct libusb_transfer, 1);
}

void libusb_free_transfer(struct libusb_transfer *transfer)
{
	g_free(transfer);
}

int libusb_submit_transfer(struct libusb_transfer *transfer)
{
	transfer->status = LIBUSB_TRANSFER_COMPLETED;
	g_queue_push_tail(&submitted, transfer);
	return 0;
}

int libusb_cancel_transfer(struct libusb_transfer *transfer)
{
	transfer->status = LIBUSB_TRANSFER_CANCELLED;
	return 0;
}

static void fill(struct libusb_transfer *transfer)
{
	for (int at = 0; at < transfer->length; at += (int)fx2.sample_bytes) {
		const uint16_t sample = fx2.sample_at(fx2.samples++);

		transfer->buffer[at] = (uint8_t)sample;
		if (fx2.sample_bytes == 2)
			transfer->buffer[at + 1] = (uint8_t)(sample >> 8);
	}
	transfer->actual_length = transfer->length;
	if (++fx2.transfers == fx2.failing_transfer)
		transfer->status = LIBUSB_TRANSFER_ERROR;
	if (fx2.unplugged_at && fx2.transfers >= fx2.unplugged_at)
		transfer->status = LIBUSB_TRANSFER_NO_DEVICE;
}

int libusb_handle_events_timeout(libusb_context *ctx G_GNUC_UNUSED,
				 struct timeval *tv G_GNUC_UNUSED)
{
	struct libusb_transfer *transfer = g_queue_pop_head(&submitted);

	if (transfer && transfer->status == LIBUSB_TRANSFER_COMPLETED)
		fill(transfer);
	if (transfer)
		transfer->callback(transfer);
	return 0;
}

const struct libusb_pollfd **libusb_get_pollfds(libusb_context *ctx G_GNUC_UNUSED)
{
	const struct libusb_pollfd **list = g_new0(const struct libusb_pollfd *, 2);

	list[0] = &always_ready;
	return list;
}

void libusb_free_pollfds(const struct libusb_pollfd **pollfds)
{
	g_free(pollfds);
}

void libusb_set_pollfd_notifiers(libusb_context *ctx G_GNUC_UNUSED,
				 libusb_pollfd_added_cb added_cb G_GNUC_UNUSED,
				 libusb_pollfd_removed_cb removed_cb G_GNUC_UNUSED,
				 void *user_data G_GNUC_UNUSED)
{
}

int libusb_get_next_timeout(libusb_context *ctx G_GNUC_UNUSED, struct timeval *tv G_GNUC_UNUSED)
{
	return 0;
}
