/* Safe output, and PNG files. */
#include "base/image.h"
#include "base/outfile.h"
#include "support/test.h"

#include <png.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

TEST(output_appears_whole_or_not_at_all)
{
	const char *path = scratch_file("whole/out", "old");
	struct psim_outfile *file = psim_outfile_open(path, NULL, NULL);

	assert_true(psim_outfile_write(file, "new", 3, NULL));
	assert_string_equal(file_contents(path, NULL), "old");
	psim_outfile_free(file);
	assert_string_equal(file_contents(path, NULL), "old");
	assert_true(psim_outfile_save(path, NULL, "new", 3, NULL));
	assert_string_equal(run_shell("ls -A whole; cat whole/out").out, "out\nnew");
}

TEST(a_link_and_the_rights_of_a_file_survive)
{
	const char *target = scratch_file("target", "old");
	struct stat status;

	assert_int_equal(chmod(target, 0640) | symlink("target", scratch_path("link")), 0);
	assert_true(psim_outfile_save(scratch_path("link"), NULL, "new", 3, NULL));
	assert_string_equal(file_contents(target, NULL), "new");
	assert_int_equal(stat(target, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0640);
}

TEST(an_input_is_never_replaced_under_any_name)
{
	static const char *const names[] = { "input", "./input", "soft", "hard" };
	g_autoptr(GPtrArray) inputs = g_ptr_array_new();
	const char *path = scratch_file("input", "precious");

	g_ptr_array_add(inputs, (char *)path);
	assert_int_equal(symlink(path, scratch_path("soft")) | link(path, scratch_path("hard")), 0);
	for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
		GError *error = NULL;

		assert_false(psim_outfile_save(scratch_path(names[i]), inputs, "", 0, &error));
		assert_error(&error, PSIM_ERROR_FILE, "is an input");
	}
	assert_string_equal(file_contents(path, NULL), "precious");
}

TEST(a_failed_write_is_reported)
{
	GError *error = NULL;

	assert_false(psim_outfile_save(scratch_path("no/folder"), NULL, "x", 1, &error));
	assert_error(&error, PSIM_ERROR_FILE, "no/folder: cannot write");
	assert_false(psim_outfile_save(scratch_path(""), NULL, "x", 1, &error));
	assert_error(&error, PSIM_ERROR_FILE, "cannot write");
}

/* Two pixels in a row, with a gamma that must be ignored. */
struct sample {
	int type;
	int depth;
	const char *row;
	const char *rgba;
};

static const char *png_file(const struct sample *sample, int interlace)
{
	static const png_color palette[] = { { 1, 2, 3 }, { 4, 5, 6 } };
	const char *path = scratch_path("a.png");
	FILE *file = fopen(path, "wbe");
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	png_bytep row = (png_bytep)sample->row;

	assert_non_null(file);
	png_init_io(png, file);
	png_set_IHDR(png, info, 2, 1, sample->depth, sample->type, interlace, 0, 0);
	png_set_gAMA(png, info, 1.0);
	if (sample->type == PNG_COLOR_TYPE_PALETTE) {
		png_set_PLTE(png, info, palette, 2);
		png_set_tRNS(png, info, (png_const_bytep) "\x80", 1, NULL);
	}
	png_set_rows(png, info, &row);
	png_write_png(png, info, 0, NULL);
	png_destroy_write_struct(&png, &info);
	fclose(file);
	return path;
}

TEST(every_kind_of_png_gives_the_values_stored_in_it)
{
	static const struct sample samples[] = {
		{ PNG_COLOR_TYPE_GRAY, 1, "\x40", "\0\0\0\xff\xff\xff\xff\xff" },
		{ PNG_COLOR_TYPE_GRAY, 4, "\x12", "\x11\x11\x11\xff\x22\x22\x22\xff" },
		{ PNG_COLOR_TYPE_GRAY, 16, "\1\xff\2\0", "\1\1\1\xff\2\2\2\xff" },
		{ PNG_COLOR_TYPE_GRAY_ALPHA, 8, "\1\2\3\4", "\1\1\1\2\3\3\3\4" },
		{ PNG_COLOR_TYPE_PALETTE, 2, "\x40", "\4\5\6\xff\1\2\3\x80" },
		{ PNG_COLOR_TYPE_RGB, 8, "abcdef", "abc\377def\377" },
		{ PNG_COLOR_TYPE_RGB, 16, "a.b.c.d.e.f.", "abc\377def\377" },
		{ PNG_COLOR_TYPE_RGB_ALPHA, 8, "abcdefgh", "abcdefgh" },
		{ PNG_COLOR_TYPE_RGB_ALPHA, 16, "a.b.c.d.e.f.g.h.", "abcdefgh" },
	};

	for (size_t i = 0; i < 2 * G_N_ELEMENTS(samples); i++) {
		g_autoptr(psim_image) image =
			psim_png_load(png_file(&samples[i / 2], (int)(i % 2)), NULL);

		assert_int_equal(image->width, 2);
		assert_memory_equal(image->pixels, samples[i / 2].rgba, 8);
	}
}

TEST(a_saved_picture_comes_back_and_a_cut_one_does_not)
{
	g_autoptr(psim_image) image = psim_image_new(1, 3);
	const char *path = scratch_path("b.png");
	GError *error = NULL;
	size_t size = 0;

	for (size_t i = 0; i < 9; i++)
		image->pixels[i / 3].rgb[i % 3] = (uint8_t)('1' + i);
	image->pixels[1].alpha = 0xff;
	assert_true(psim_png_save(image, path, NULL, NULL));

	g_autoptr(psim_image) back = psim_png_load(path, NULL);
	const char *bytes = file_contents(path, &size);

	assert_memory_equal(back->pixels, image->pixels, 12);
	/* The well-known CRC-32 of "123456789". */
	assert_int_equal(psim_image_crc32(back), 0xcbf43926);
	assert_null(psim_png_load(scratch_bytes("cut.png", bytes, size - 14), &error));
	assert_error(&error, PSIM_ERROR_FILE, "cut.png: not a usable PNG");
}

/* A child opens an output, and gets the signal @number. Gives what is then in its folder. */
static const char *left_after_signal(int number, gboolean by_name)
{
	const char *path = scratch_file("signal/out", "old");
	const pid_t child = fork();
	int status = 0;

	if (!child) {
		struct psim_outfile *file = psim_outfile_open(path, NULL, NULL);

		signal(number, SIG_DFL);
		if (by_name)
			g_file_set_contents(
				g_strconcat(psim_outfile_temporary_path(file), ".more", NULL),
				"new", -1, NULL);
		else
			psim_outfile_write(file, "new", 3, NULL);
		raise(number);
		_exit(0);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFSIGNALED(status) && WTERMSIG(status) == number);
	return run_shell("ls -A signal; cat signal/out").out;
}

TEST(a_signal_leaves_only_the_old_output)
{
	assert_string_equal(left_after_signal(SIGINT, FALSE), "out\nold");
	assert_string_equal(left_after_signal(SIGINT, TRUE), "out\nold");
	assert_string_equal(left_after_signal(SIGTERM, TRUE), "out\nold");
	assert_string_equal(left_after_signal(SIGHUP, TRUE), "out\nold");
}

TEST(a_hosts_signals_are_left_as_they_were)
{
	struct psim_outfile *file = psim_outfile_open(scratch_path("host"), NULL, NULL);

	signal(SIGHUP, SIG_IGN);
	signal(SIGTERM, SIG_DFL);
	assert_non_null(psim_outfile_temporary_path(file));
	assert_true(signal(SIGHUP, SIG_DFL) == SIG_IGN);
	psim_outfile_free(file);
	assert_true(signal(SIGTERM, SIG_DFL) == SIG_DFL);
}

TEST(an_interrupted_read_of_a_pipe_leaves_no_copy)
{
	/* Once head has written more than a pipe holds, the copy has begun. */
	const struct run run = run_shell(
		"mkdir tmp; mkfifo pipe; TMPDIR=tmp panelsim info - <pipe & "
		"{ printf 'PK\\3\\4'; head -c 1000000 /dev/zero; kill $!; } >pipe; wait $!; echo $?; ls -A tmp");

	assert_string_equal(run.out, "143\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(output_appears_whole_or_not_at_all),
		cmocka_unit_test(a_link_and_the_rights_of_a_file_survive),
		cmocka_unit_test(an_input_is_never_replaced_under_any_name),
		cmocka_unit_test(a_failed_write_is_reported),
		cmocka_unit_test(every_kind_of_png_gives_the_values_stored_in_it),
		cmocka_unit_test(a_saved_picture_comes_back_and_a_cut_one_does_not),
		cmocka_unit_test(a_signal_leaves_only_the_old_output),
		cmocka_unit_test(a_hosts_signals_are_left_as_they_were),
		cmocka_unit_test(an_interrupted_read_of_a_pipe_leaves_no_copy),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
