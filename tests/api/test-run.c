#include "support/bus.h"
#include "support/test.h"

TEST(a_sound_source_passes_on_each_panel_with_no_findings)
{
	static const char *const panels[] = { "TCG057VGL", "TCG057QVL", "STCG057QVL", "TCG057VG1",
					      "TCG062" };

	for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
		const struct bus bus = bus_for(panels[i]);
		g_autoptr(psim_result) result = check_bus(panels[i], &bus, NULL);

		assert_fails(result, "");
		assert_int_equal(psim_result_verdict(result), PSIM_PASS);
		assert_int_equal(result->findings->len, 0);
	}
}

TEST(a_waived_row_keeps_its_figures_and_leaves_the_verdict)
{
	struct bus bus = bus_for("TCG057QVL");

	bus.delays_ps[PSIM_PIN_G0 + 3] = 76000;

	g_autoptr(psim_result) failed = check_bus("TCG057QVL", &bus, NULL);
	g_autoptr(psim_result) waived = check_bus("TCG057QVL", &bus, "waive=data.setup");

	assert_fails(failed, "data.setup");
	assert_int_equal(psim_result_verdict(failed), PSIM_FAIL);
	assert_verdict(waived, "data.setup", "waived");
	assert_near(waived->rows[PSIM_ROW_DATA_SETUP].min, 4, 1e-9);
	assert_int_equal(psim_result_verdict(waived), PSIM_PASS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sound_source_passes_on_each_panel_with_no_findings),
		cmocka_unit_test(a_waived_row_keeps_its_figures_and_leaves_the_verdict),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
