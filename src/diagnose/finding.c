#include "diagnose/finding.h"

#include "base/text.h"
#include "videomode/config.h"

#include <string.h>

enum severity {
	NOTE, /* The board may be sound. */
	FAULT_IF_A_ROW_FAILS,
	FAULT, /* The glass cannot be showing what was meant. */
};

enum trait {
	SPOILS_PICTURE = 1 << 0, /* The panel takes no sensible picture. */
};

static const struct {
	const char *name;
	enum severity severity;
	uint32_t traits;
} types[PSIM_FINDING_COUNT] = {
#define FINDING(id, ...) [PSIM_FINDING_##id] = { __VA_ARGS__ },
#include "diagnose/finding-list.h"
#undef FINDING
};

static struct psim_finding *find(const struct psim_result *result, enum psim_finding_id id)
{
	for (unsigned int i = 0; i < result->findings->len; i++)
		if (g_array_index(result->findings, struct psim_finding, i).id == types[id].name)
			return &g_array_index(result->findings, struct psim_finding, i);
	return NULL;
}

gboolean psim_finding_find(const char *name, enum psim_finding_id *id, GError **error)
{
	const char *names[PSIM_FINDING_COUNT + 1] = { NULL };

	for (*id = 0; *id < PSIM_FINDING_COUNT; (*id)++) {
		names[*id] = types[*id].name;
		if (g_ascii_strcasecmp(name, names[*id]) == 0)
			return TRUE;
	}
	return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
			      "no finding is called \"%s\"; did you mean %s?", name,
			      psim_text_nearest(name, names));
}

struct psim_finding *psim_finding_add(struct psim_result *result, enum psim_finding_id id,
				      uint64_t rows, char *evidence, char *remedy)
{
	const uint64_t troubled = psim_result_rows_with(result, PSIM_FAIL) |
				  psim_result_rows_with(result, PSIM_INCONCLUSIVE);
	struct psim_finding finding = { .id = types[id].name,
					.rows = rows & troubled,
					.all_rows = rows & troubled,
					.is_fault = types[id].severity == FAULT };

	finding.evidence = evidence;
	finding.remedy = remedy;
	/* A row stands under the first cause that explains it. */
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *earlier =
			&g_array_index(result->findings, struct psim_finding, i);

		finding.rows &= earlier->id == finding.id ? UINT64_MAX : ~earlier->rows;
	}
	g_array_append_val(result->findings, finding);
	return &g_array_index(result->findings, struct psim_finding, result->findings->len - 1);
}

void psim_findings_weigh(struct psim_result *result, uint64_t waived)
{
	uint64_t waived_rows = 0;

	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++)
		waived_rows |= result->rows[row].verdict == PSIM_WAIVED ? PSIM_SET(row) : 0;
	for (unsigned int i = 0; i < result->findings->len; i++) {
		struct psim_finding *finding =
			&g_array_index(result->findings, struct psim_finding, i);
		const uint64_t rows = finding->rows | finding->all_rows;
		enum psim_finding_id id;

		psim_finding_find(finding->id, &id, NULL);
		finding->is_fault |=
			types[id].severity == FAULT_IF_A_ROW_FAILS && psim_rows_fail(result, rows);
		finding->waived |= (waived & PSIM_SET(id)) || (rows && !(rows & ~waived_rows));
	}
	psim_result_conclude(result);
}

gboolean psim_finding_is_made(const struct psim_result *result, enum psim_finding_id id)
{
	return find(result, id) != NULL;
}

gboolean psim_findings_spoil_picture(const struct psim_result *result)
{
	for (enum psim_finding_id id = 0; id < PSIM_FINDING_COUNT; id++)
		if ((types[id].traits & SPOILS_PICTURE) && find(result, id))
			return TRUE;
	return FALSE;
}

gboolean psim_finding_blame(struct psim_result *result, enum psim_finding_id id, uint64_t rows)
{
	struct psim_finding *finding = find(result, id);

	if (finding)
		finding->rows |= rows;
	return finding != NULL;
}

const char *psim_findings_setting(const struct psim_result *result, enum psim_setting setting)
{
	return result->config ? result->config->settings[setting]
			      : psim_setting_name(setting, psim_dialect_at(0));
}

/* A devicetree's value can be given; other formats each have their own sense of a flag. */
char *psim_advice_flip(const struct psim_result *result, enum psim_setting setting, int value)
{
	if (result->config &&
	    strcmp(result->config->dialect, psim_dialect_name(psim_dialect_at(0))) != 0)
		return psim_text_printf("reverse %s", psim_findings_setting(result, setting));
	return psim_text_printf("in a devicetree, %s = <%d>",
				psim_findings_setting(result, setting), value);
}

gboolean psim_rows_fail(const struct psim_result *result, uint64_t rows)
{
	return (psim_result_rows_with(result, PSIM_FAIL) & rows) != 0;
}

uint64_t psim_rows_unexplained(const struct psim_result *result, uint64_t rows)
{
	for (unsigned int i = 0; i < result->findings->len; i++)
		rows &= ~g_array_index(result->findings, struct psim_finding, i).rows;
	return rows;
}

uint64_t psim_rows_unsteady(const struct psim_result *result, uint64_t rows)
{
	const uint64_t simulated =
		result->check && result->check->mode_is_judged ? PSIM_COUNT_ROWS : 0;

	rows &= result->check ? ~result->check->mode_failures : UINT64_MAX;
	for (enum psim_row_id id = 0; result->rows && id < PSIM_ROW_COUNT; id++)
		if (result->rows[id].min == result->rows[id].max &&
		    !result->rows[id].worst[0].cut_off)
			rows &= ~PSIM_SET(id) | simulated;
	return rows;
}

struct psim_label psim_ticks_label(const struct psim_result *result, double ticks)
{
	struct psim_label label = psim_number_label(ticks, 6);

	if (isnan(ticks))
		return (struct psim_label){ "no steady time" };
	if (result->bus.time == PSIM_TIME_REAL)
		return psim_time_label(psim_tick_seconds(result->bus.tick, ticks));
	g_strlcat(label.text, result->bus.time == PSIM_TIME_CLOCKS ? " clocks" : " time steps",
		  sizeof(label.text));
	return label;
}

struct psim_label psim_flag_time(const struct psim_result *result, int64_t tick)
{
	struct psim_label label = psim_number_label(
		floor(1e9 * psim_bus_seconds(&result->bus, tick) + 1e-3) / 1e6, 15);

	g_strlcat(label.text, "ms", sizeof(label.text));
	return label;
}
