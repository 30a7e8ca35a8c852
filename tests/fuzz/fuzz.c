#include "fuzz/fuzz.h"

#include "support/reading.h"

#include <sys/mman.h>
#include <unistd.h>

const char *fuzz_file(const uint8_t *data, size_t size)
{
	static int fd = -1;
	static char path[32];

	if (fd < 0) {
		fd = memfd_create("fuzz", 0);
		g_snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	}
	if (ftruncate(fd, 0) != 0 || pwrite(fd, data, size, 0) != (ssize_t)size)
		g_error("cannot fill the file in memory");
	return path;
}

void fuzz_capture(const char *path, const char *options)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(test_reading) reading = reading_load(path, options, &error);

	g_assert((reading == NULL) == (error != NULL));
}
