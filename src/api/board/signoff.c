/* signoff: each capture of a plan is checked, side by side, and the results are merged. */
#include "api/run.h"
#include "api/stored.h"
#include "base/text.h"
#include "check/signoff/signoff.h"
#include "diagnose/finding.h"
#include "diagnose/picture/picture.h"

#include <string.h>

#define FORMAT 1
#define GROUP "capture"
#define MOST_CAPTURES 256

struct job {
	const struct psim_panel *panel;
	struct psim_hookup *hookup;
	struct psim_options *options;
	GError *error;
};

struct board {
	struct psim_keyfile *file;
	char *folder;
	const struct psim_options *given;
	struct psim_options *whole; /* Those for the board as a whole. */
	GArray *jobs;
};

static void job_clear(void *data)
{
	struct job *job = data;

	psim_options_free(job->options);
	g_clear_error(&job->error);
}

/* The plan's own options come first, then the capture's, and then those of the command. */
static struct psim_options *options_for(const struct board *board, const char *group,
					GError **error)
{
	g_autoptr(psim_options) options = psim_options_new();

	if (!psim_options_read_group(options, board->file, "plan", board->folder, error) ||
	    (group && !psim_options_read_group(options, board->file, group, board->folder, error)))
		return NULL;
	psim_options_add(options, board->given);
	options->progress = NULL;
	return g_steal_pointer(&options);
}

static uint64_t pins_in(const struct psim_options *options)
{
	g_autoptr(GPtrArray) pairs = psim_option_pairs(options->maps);
	uint64_t pins = 0;

	for (unsigned int i = 0; i < pairs->len; i++) {
		const enum psim_pin pin = psim_pin_find(((char **)pairs->pdata[i])[0]);

		pins |= pin == PSIM_PIN_NONE ? 0 : PSIM_SET(pin);
	}
	return pins;
}

static gboolean add_hookup(struct board *board, struct psim_result *result, const char *group,
			   GError **error)
{
	struct job job = { .panel = result->panel };

	if (board->jobs->len == MOST_CAPTURES)
		return psim_keyfile_fail(board->file, group, NULL, error,
					 "a plan may have %d captures; remove some", MOST_CAPTURES);
	psim_keyfile_find(board->file, group, NULL);
	if (!psim_keyfile_require(board->file, group, "file", error) ||
	    !(job.options = options_for(board, group, error)))
		return FALSE;

	const struct psim_hookup hookup = {
		g_strdup(group),
		psim_path_from(board->folder, psim_keyfile_text(board->file, group, "file")),
		g_strdup(psim_keyfile_text(board->file, group, "map")),
		.planned_pins = pins_in(job.options)
	};

	g_autoptr(GPtrArray) inputs = psim_options_inputs(job.options, hookup.path, NULL);

	/* Those of a capture that is still to be made must survive too. */
	for (unsigned int i = 0; i < inputs->len; i++)
		psim_text_add(result->inputs, "%s", (const char *)inputs->pdata[i]);
	/* One picture is expected of the board, and it is judged on the stitched frame. */
	if (job.options->expect_path && !board->whole->expect_path)
		psim_options_set(board->whole, "expect", job.options->expect_path, NULL);
	g_clear_pointer(&job.options->expect_path, g_free);
	g_array_append_val(board->jobs, job);
	g_array_append_val(result->signoff->hookups, hookup);
	return TRUE;
}

static struct psim_result *read_plan(struct board *board, GError **error)
{
	struct psim_keyfile *file = board->file;
	g_autoptr(GError) cause = NULL;

	if (!psim_keyfile_check_format(file, "plan", FORMAT, error) ||
	    !psim_keyfile_require(file, "plan", "panel", error) ||
	    !(board->whole = options_for(board, NULL, error)))
		return NULL;

	g_autoptr(psim_panel) panel = psim_panel_load_from(
		board->folder, psim_keyfile_text(file, "plan", "panel"), &cause);

	if (!panel) {
		psim_keyfile_fail(file, "plan", "panel", error, "%s", cause->message);
		return NULL;
	}

	g_autoptr(psim_result) result = psim_result_new(PSIM_RESULT_CHECK, panel);

	psim_result_add_signoff(result, file->path);
	for (unsigned int i = 0; i < file->keys->len; i++) {
		const struct psim_key *key = file->keys->pdata[i];

		if (!key->name && g_ascii_strncasecmp(key->group, GROUP, strlen(GROUP)) == 0 &&
		    !add_hookup(board, result, key->group, error))
			return NULL;
	}
	psim_keyfile_find(file, GROUP " 1", "file");
	if (!psim_keyfile_check_all_used(file, error) ||
	    (!board->jobs->len && !psim_keyfile_require(file, GROUP " 1", "file", error)))
		return NULL;
	return g_steal_pointer(&result);
}

static void check_one(void *data, void *done)
{
	struct job *job = data;
	struct psim_check_plan plan = psim_usual_plan;

	plan.is_part = TRUE;
	if (g_file_test(job->hookup->path, G_FILE_TEST_EXISTS))
		job->hookup->result = psim_run_capture(job->hookup->path, job->panel, job->options,
						       &plan, &job->error);
	g_async_queue_push(done, job);
}

static gboolean check_all(const struct board *board, struct psim_result *result, GError **error)
{
	const unsigned int count = board->jobs->len;
	struct job *jobs = (struct job *)board->jobs->data;
	g_autoptr(GAsyncQueue) done = g_async_queue_new();
	GThreadPool *pool =
		g_thread_pool_new(check_one, done, (int)g_get_num_processors(), FALSE, NULL);

	for (unsigned int i = 0; i < count; i++) {
		jobs[i].hookup = psim_hookup_at(result, i);

		g_thread_pool_push(pool, &jobs[i], NULL);
	}
	for (unsigned int i = 0; i < count; i++) {
		g_async_queue_pop(done);
		if (board->given->progress)
			board->given->progress((double)(i + 1) / count,
					       board->given->progress_data);
	}
	g_thread_pool_free(pool, FALSE, TRUE);
	for (unsigned int i = 0; i < count; i++) {
		if (jobs[i].error) {
			g_propagate_error(error, g_steal_pointer(&jobs[i].error));
			psim_error_prefix(error, "%s: [%s]: ", board->file->path,
					  jobs[i].hookup->name);
			return FALSE;
		}
	}
	return TRUE;
}

/* The board's mode is that of the capture that shows most of it. */
static void take_bus(struct psim_result *result)
{
	int most = -1;

	PSIM_EACH_CAPTURE (part, result) {
		const int shown = __builtin_popcountll(part->bus.probed & PSIM_TIMING_PINS) +
				  (part->check->frame_count > 0);

		result->bus.probed |= part->bus.probed;
		result->bus.analog |= part->bus.analog;
		if (shown > most) {
			psim_panel_free(result->panel);
			result->panel = psim_panel_ref(part->panel);
			result->mode = part->mode;
			result->check->latch_edge = part->check->latch_edge;
			result->check->edge_is_assumed = part->check->edge_is_assumed;
			most = shown;
		}
	}
}

static void judge_picture(struct psim_result *result, const struct psim_options *options,
			  const struct psim_image *expected, const char *doubt, uint64_t waived)
{
	struct psim_row *row = &result->rows[PSIM_ROW_PICTURE_MATCH];
	const gboolean all_pins = !(result->panel->pins & PSIM_DATA & ~result->bus.probed);
	struct psim_frame frame = { .complete = TRUE,
				    .position_proven = TRUE,
				    .mode = PSIM_MODE_UNKNOWN,
				    .first.start.tick = -1,
				    .image = result->check->views[PSIM_VIEW_DATA],
				    .pixels = 1 };
	struct psim_log log;

	PSIM_EACH_CAPTURE (part, result)
		if (part->check->frames->len &&
		    g_strcmp0(g_array_index(part->check->frames, struct psim_frame_summary, 0).mode,
			      "enab") == 0)
			frame.mode = PSIM_MODE_WITH_ENAB;
	psim_log_init(&log, result, NULL);

	struct psim_picture_match *match =
		psim_picture_match_new(&log, expected, (uint8_t)MAX(options->picture_tolerance, 0));

	if (frame.image && !doubt)
		psim_picture_match_frame(match, &frame);
	row->reported = TRUE;
	row->worst[0].tick = -1;
	row->worst[0].place = (struct psim_place){ -1, -1, -1 };
	row->unwaived = row->violations ? PSIM_FAIL
					: (row->count && all_pins ? PSIM_PASS : PSIM_INCONCLUSIVE);
	row->verdict = waived & PSIM_ROW_BIT(PICTURE_MATCH) ? PSIM_WAIVED : row->unwaived;
	if (row->unwaived == PSIM_INCONCLUSIVE)
		row->reason =
			g_strdup(doubt ? doubt : "It takes a whole frame on every colour pin.");
	result->check->difference = psim_picture_match_difference(match);
	psim_diagnose_mismatch(match);
	psim_picture_match_free(match);
}

static gboolean conclude(struct psim_result *result, const struct psim_options *options,
			 GError **error)
{
	const char *expect_path = options->expect_path;
	g_autoptr(psim_image) expected =
		expect_path ? psim_picture_match_load(expect_path, result->panel, error) : NULL;
	struct psim_waivers waivers;

	if ((expect_path && !expected) || !psim_options_waivers(options, &waivers, error) ||
	    !psim_signoff_check_modes(result, error))
		return FALSE;
	psim_signoff_drop_repeats(result, expected);
	take_bus(result);

	g_autofree char *doubt = psim_signoff_stitch(result);

	psim_signoff_merge(result, waivers.rows);
	psim_signoff_gather_remarks(result);
	if (doubt)
		psim_text_add(result->notes, "The stitched frame is not to be relied on. %s",
			      doubt);
	if (expected)
		judge_picture(result, options, expected, doubt, waivers.rows);
	psim_findings_weigh(result, waivers.findings);
	psim_signoff_conclude(result, waivers.rows);
	psim_signoff_state_skew(result);
	result->check->detailed = options->details;
	psim_result_entitle(result, options->title, options->note, options->command);
	return TRUE;
}

struct psim_result *psim_board_signoff(const char *plan_path, const struct psim_options *options,
				       GError **error)
{
	g_return_val_if_fail(plan_path, NULL);

	g_autoptr(psim_keyfile) file = psim_keyfile_load(plan_path, PSIM_ERROR_FILE, error);
	g_autofree char *folder = g_path_get_dirname(plan_path);
	g_autoptr(GArray) jobs = g_array_new(FALSE, FALSE, sizeof(struct job));
	struct board board = { file, folder, psim_options_or_defaults(options), NULL, jobs };

	g_array_set_clear_func(jobs, job_clear);

	g_autoptr(psim_result) result = file ? read_plan(&board, error) : NULL;
	const gboolean done =
		result && check_all(&board, result, error) && conclude(result, board.whole, error);

	psim_options_free(board.whole);
	return done ? psim_options_warn(board.given, "signoff", NULL, NULL,
					g_steal_pointer(&result))
		    : NULL;
}
