/* What a stored capture is expected to give. See panelsim-expect(5). */
#ifndef PSIM_API_REGRESS_EXPECTATION_H
#define PSIM_API_REGRESS_EXPECTATION_H

#include "api/options.h"
#include "result/result.h"

#define PSIM_EXPECTATION_SUFFIX ".expect"

struct psim_expected_row {
	gboolean listed;
	enum psim_verdict verdict;
	double margin; /* NAN if there is none. */
};

struct psim_expected_frame {
	uint32_t crc32;
	gboolean complete;
};

struct psim_expectation {
	char *folder;
	char *panel; /* A name, or a path from the folder. */
	GPtrArray *options; /* Pairs of name and value; paths are from the folder. */
	double tolerance_percent;
	gboolean has_results; /* A file may give only the panel and options, for --update to
				 complete. */
	enum psim_verdict verdict;
	char *faults; /* NULL in a file from a release whose verdict went by the rows alone. */
	struct psim_expected_row rows[PSIM_ROW_COUNT];
	int32_t frame_count; /* 0 unless the file states it. */
	GArray *frames; /* struct psim_expected_frame */
};

/* For the file @path, which does not exist yet: with those of @options that shape a check. */
struct psim_expectation *psim_expectation_new(const char *path, const char *panel,
					      const struct psim_options *options);
struct psim_expectation *psim_expectation_load(const char *path, GError **error);
void psim_expectation_free(struct psim_expectation *expectation);
typedef struct psim_expectation psim_expectation;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_expectation, psim_expectation_free)

struct psim_panel *psim_expectation_panel(const struct psim_expectation *expectation,
					  GError **error);
struct psim_options *psim_expectation_options(const struct psim_expectation *expectation,
					      GError **error);
/* Whether it is from a release that kept only the first frames, and the capture has more. */
gboolean psim_expectation_is_cut_short(const struct psim_expectation *expectation,
				       const struct psim_result *result);
/* The faults of @result, as a file lists them. The caller frees it. */
char *psim_expectation_faults(const struct psim_result *result);
/* Add a sentence to @changes for each difference. */
void psim_expectation_compare(const struct psim_expectation *expectation,
			      const struct psim_result *result, GPtrArray *changes);
/* The file's text, with the results of @result. The caller frees it. */
char *psim_expectation_text(const struct psim_expectation *expectation,
			    const struct psim_result *result);

#endif
