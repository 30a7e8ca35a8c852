#include "diagnose/finding.h"

#include "videomode/config.h"

enum trait {
	SPOILS_PICTURE = 1 << 0, /* The panel takes no sensible picture. */
};

static const struct {
	const char *name;
	uint32_t traits;
} types[PSIM_FINDING_COUNT] = {
#define FINDING(id, ...) [PSIM_FINDING_##id] = { __VA_ARGS__ },
#include "diagnose/finding-list.h"
};

const char *psim_finding_name(enum psim_finding_id id)
{
	return types[id].name;
}

static struct psim_finding *find(const struct psim_result *result, enum psim_finding_id id)
{
	for (unsigned int i = 0; i < result->findings->len; i++)
		if (g_array_index(result->findings, struct psim_finding, i).id == types[id].name)
			return &g_array_index(result->findings, struct psim_finding, i);
	return NULL;
}

void psim_finding_add(struct psim_result *result, enum psim_finding_id id, uint64_t rows,
		      char *evidence, char *remedy)
{
	const uint64_t troubled = psim_result_rows_with(result, PSIM_FAIL) |
				  psim_result_rows_with(result, PSIM_INCONCLUSIVE);
	struct psim_finding finding = { .id = types[id].name, .rows = rows & troubled };

	finding.evidence = evidence;
	finding.remedy = remedy;
	/* A row stands under the first cause that explains it. */
	for (unsigned int i = 0; i < result->findings->len; i++) {
		const struct psim_finding *earlier =
			&g_array_index(result->findings, struct psim_finding, i);

		finding.rows &= earlier->id == finding.id ? UINT64_MAX : ~earlier->rows;
	}
	g_array_append_val(result->findings, finding);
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
