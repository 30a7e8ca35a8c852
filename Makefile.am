AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir)/tests
AM_CFLAGS = -std=c11 -fvisibility=hidden $(WARN_CFLAGS) $(TUNE_CFLAGS) $(DEPS_CFLAGS)

# The program and the tests link the same objects that the shared library is made of.
noinst_LTLIBRARIES = libinternal.la
libinternal_la_SOURCES = \
	src/base/base.h \
	src/base/choice.c \
	src/base/colour.c src/base/colour.h \
	src/base/crc.h \
	src/base/edge.h \
	src/base/block.c src/base/block.h \
	src/base/error.c \
	src/base/image.c src/base/image.h \
	src/base/keyfile.c src/base/keyfile.h \
	src/base/median.c src/base/median.h \
	src/base/option-list.h \
	src/base/options.c src/base/options.h \
	src/base/outfile.c src/base/outfile.h \
	src/base/pin.c src/base/pin.h \
	src/base/png.c \
	src/base/quantity.c src/base/quantity.h \
	src/base/resource.c \
	src/base/simd.c src/base/simd.h \
	src/base/tempfile.c src/base/tempfile.h \
	src/base/text.c src/base/text.h \
	src/base/text-file.c \
	src/base/video-timing.h \
	src/formats/header.c \
	src/formats/input.c src/formats/input.h \
	src/formats/reader.h \
	src/formats/readers.c \
	src/formats/unpack.c src/formats/unpack.h \
	src/formats/unsupported.c src/formats/unsupported.h \
	src/formats/binary/analog-merge.c src/formats/binary/analog-merge.h \
	src/formats/binary/dense-scan.c src/formats/binary/dense-scan.h \
	src/formats/binary/edge-scan.c src/formats/binary/edge-scan.h \
	src/formats/binary/file.c src/formats/binary/file.h \
	src/formats/binary/little-endian.h \
	src/formats/chronovu/chronovu.c \
	src/formats/csv/cell.c src/formats/csv/cell.h \
	src/formats/csv/cell-number.c \
	src/formats/csv/cell-word.c \
	src/formats/csv/csv.c src/formats/csv/csv.h \
	src/formats/csv/table.c src/formats/csv/table.h \
	src/formats/csv/table-column-types.c \
	src/formats/csv/table-find.c \
	src/formats/csv/table-headings.c \
	src/formats/csv/table-records.c \
	src/formats/csv/table-sigrok.c \
	src/formats/csv/time-axis.c src/formats/csv/time-axis.h \
	src/formats/csv/time-axis-plan.c \
	src/formats/dsview/dsl.c \
	src/formats/logicport/logicport.c \
	src/formats/saleae/level-merge.c src/formats/saleae/level-merge.h \
	src/formats/saleae/sal.c \
	src/formats/saleae/sal-channel.c src/formats/saleae/sal-channel.h \
	src/formats/saleae/saleae.c \
	src/formats/saleae/saleae-file.c src/formats/saleae/saleae-file.h \
	src/formats/sigrok/device.c src/formats/sigrok/device.h \
	src/formats/sigrok/live.c src/formats/sigrok/live.h \
	src/formats/sigrok/raw.c \
	src/formats/sigrok/settings.c src/formats/sigrok/settings.h \
	src/formats/sigrok/sigrok.c src/formats/sigrok/sigrok.h \
	src/formats/sigrok/sr.c \
	src/formats/sigrok/srzip.c src/formats/sigrok/srzip.h \
	src/formats/text/cursor.c src/formats/text/cursor.h \
	src/formats/text/digits.c src/formats/text/digits.h \
	src/formats/text/edge-writer.c src/formats/text/edge-writer.h \
	src/formats/text/header-comment.c src/formats/text/header-comment.h \
	src/formats/text/lanes.c src/formats/text/lanes.h \
	src/formats/trace32/trace32.c \
	src/formats/vcd/fst.c \
	src/formats/vcd/vcd.c src/formats/vcd/vcd.h \
	src/formats/vcd/vcd-changes.c \
	src/formats/vcd/vcd-header.c \
	src/formats/vcd/vcd-signaltap.c \
	src/formats/vcd/vcd-wires.c \
	src/formats/vcd/vcd-words.c \
	src/formats/vivado/ila.c \
	src/formats/zip/archive.c src/formats/zip/archive.h \
	src/formats/zip/ini.c src/formats/zip/ini.h \
	src/panel/bound.c src/panel/bound.h \
	src/panel/catalog.c \
	src/panel/file.c \
	src/panel/file-light.c \
	src/panel/file-limits.c \
	src/panel/modes.c \
	src/panel/panel.c src/panel/panel.h \
	src/panel/row-list.h \
	src/panel/row-type.c src/panel/row-type.h \
	src/result/activity.c src/result/activity.h \
	src/result/capture.c src/result/capture.h \
	src/result/check.c src/result/check.h \
	src/result/light.c src/result/light.h \
	src/result/mode.c src/result/mode.h \
	src/result/query.c src/result/query.h \
	src/result/regression.c src/result/regression.h \
	src/result/result.c src/result/result.h \
	src/result/row.c src/result/row.h \
	src/result/signoff.h \
	src/capture/capture.h \
	src/capture/convert.c src/capture/convert.h \
	src/capture/instrument.c src/capture/instrument.h \
	src/capture/opening.c src/capture/opening.h \
	src/capture/pulses.c src/capture/pulses.h \
	src/capture/queue.c src/capture/queue.h \
	src/capture/stream.c \
	src/capture/summary.c src/capture/summary.h \
	src/capture/pinmap/candidates.c src/capture/pinmap/candidates.h \
	src/capture/pinmap/choice.c src/capture/pinmap/choice.h \
	src/capture/pinmap/infer.c src/capture/pinmap/infer.h \
	src/capture/pinmap/names.c src/capture/pinmap/names.h \
	src/capture/pinmap/plan.c src/capture/pinmap/plan.h \
	src/capture/pinmap/waveforms.c src/capture/pinmap/waveforms.h \
	src/capture/pinmap/wiring.c src/capture/pinmap/wiring.h \
	src/capture/pinmap/wiring-names.c \
	src/capture/pinmap/wiring-options.c \
	src/capture/timebase/counted-times.c \
	src/capture/timebase/grid.c src/capture/timebase/grid.h \
	src/capture/timebase/rounded-times.c \
	src/capture/timebase/timebase.c src/capture/timebase/timebase.h \
	src/videomode/choice.c \
	src/videomode/config.c src/videomode/config.h \
	src/videomode/dialect.h \
	src/videomode/dialects.c \
	src/videomode/draft.c \
	src/videomode/panel-draft.c src/videomode/panel-draft.h \
	src/videomode/print.c \
	src/videomode/solve.c src/videomode/solve.h \
	src/videomode/structure.c \
	src/videomode/values.c \
	src/videomode/dialects/arduino-gfx.c \
	src/videomode/dialects/circuitpython.c \
	src/videomode/dialects/devicetree.c \
	src/videomode/dialects/elcdif.c \
	src/videomode/dialects/esp-idf.c \
	src/videomode/dialects/esphome.c \
	src/videomode/dialects/fb-modes.c \
	src/videomode/dialects/kernel.c \
	src/videomode/dialects/lovyangfx.c \
	src/videomode/dialects/modeline.c \
	src/videomode/dialects/raspberry-pi.c \
	src/videomode/dialects/stm32-ltdc.c \
	src/videomode/syntax/code.c src/videomode/syntax/code.h \
	src/videomode/syntax/expression.c \
	src/videomode/syntax/paste.c src/videomode/syntax/paste.h \
	src/videomode/syntax/token.c \
	src/stimulus/cycle.c src/stimulus/cycle.h \
	src/stimulus/drive.c \
	src/stimulus/faults.c src/stimulus/faults.h \
	src/stimulus/pattern.c src/stimulus/pattern.h \
	src/stimulus/source.c src/stimulus/source.h \
	src/stimulus/sr-writer.c \
	src/stimulus/vcd-writer.c \
	src/stimulus/writer.h \
	src/model/backlight.c src/model/backlight.h \
	src/model/draw.c src/model/draw.h \
	src/model/edge-position.c src/model/edge-position.h \
	src/model/glass.c src/model/glass.h \
	src/model/latch.c src/model/latch.h \
	src/model/latch-block.c \
	src/model/latch-private.h \
	src/model/latch-unclocked.c \
	src/model/line.c src/model/line.h \
	src/model/observer.h \
	src/model/raster.c src/model/raster.h \
	src/model/scan.c src/model/scan.h \
	src/measure/alias.c src/measure/alias.h \
	src/measure/clock-tracker.c src/measure/clock-tracker.h \
	src/measure/deglitch.c src/measure/deglitch.h \
	src/measure/delays.c src/measure/delays.h \
	src/measure/event.h \
	src/measure/gaps.c src/measure/gaps.h \
	src/measure/hints.h \
	src/measure/jitter.c src/measure/jitter.h \
	src/measure/mode.c src/measure/mode.h \
	src/measure/mode-figures.c \
	src/measure/mode-private.h \
	src/measure/monitor.c src/measure/monitor.h \
	src/measure/phase-range.c src/measure/phase-range.h \
	src/measure/sampling-phase.c src/measure/sampling-phase.h \
	src/measure/stops.c src/measure/stops.h \
	src/measure/stretches.c src/measure/stretches.h \
	src/measure/wire-lines.c \
	src/survey/input-mode.c \
	src/survey/no-panel.c \
	src/survey/survey-private.h \
	src/survey/survey.c src/survey/survey.h \
	src/check/assumptions.c src/check/assumptions.h \
	src/check/checker.c src/check/checker.h \
	src/check/coverage.c src/check/coverage.h \
	src/check/fit.c src/check/fit.h \
	src/check/frame-output.c src/check/frame-output.h \
	src/check/gaps.c src/check/gaps.h \
	src/check/log.c src/check/log.h \
	src/check/pass.c src/check/pass.h \
	src/check/reason.c src/check/reason.h \
	src/check/trace.c src/check/trace.h \
	src/check/verdict.c src/check/verdict.h \
	src/check/picture/comparison.c src/check/picture/comparison.h \
	src/check/picture/match.c src/check/picture/match.h \
	src/check/power/envelope.c src/check/power/envelope.h \
	src/check/power/lamp.c src/check/power/lamp.h \
	src/check/power/level.c src/check/power/level.h \
	src/check/power/noise.c src/check/power/noise.h \
	src/check/power/power.c src/check/power/power.h \
	src/check/power/rail.c src/check/power/rail.h \
	src/check/power/sequence.c src/check/power/sequence.h \
	src/check/power/slew.c src/check/power/slew.h \
	src/check/signoff/merge.c \
	src/check/signoff/modes.c \
	src/check/signoff/remarks.c \
	src/check/signoff/repeats.c \
	src/check/signoff/signoff.h \
	src/check/signoff/stitch.c \
	src/check/timing/average.c src/check/timing/average.h \
	src/check/timing/clock.c src/check/timing/clock.h \
	src/check/timing/counts.h \
	src/check/timing/counts-frame.c \
	src/check/timing/counts-line.c \
	src/check/timing/defined.c src/check/timing/defined.h \
	src/check/timing/setup-hold.c src/check/timing/setup-hold.h \
	src/diagnose/activity.c \
	src/diagnose/causes.h \
	src/diagnose/clock.c \
	src/diagnose/config.c \
	src/diagnose/diagnosis.c src/diagnose/diagnosis.h \
	src/diagnose/finding.c src/diagnose/finding.h \
	src/diagnose/finding-list.h \
	src/diagnose/glitch.c \
	src/diagnose/instrument.c \
	src/diagnose/panel.c \
	src/diagnose/pins.c \
	src/diagnose/sync.c \
	src/diagnose/picture/data-span.c src/diagnose/picture/data-span.h \
	src/diagnose/picture/drift.c src/diagnose/picture/drift.h \
	src/diagnose/picture/misplacement.c \
	src/diagnose/picture/miswiring.c \
	src/diagnose/picture/movement.c src/diagnose/picture/movement.h \
	src/diagnose/picture/picture.c src/diagnose/picture/picture.h \
	src/diagnose/picture/underrun.c src/diagnose/picture/underrun.h \
	src/report/html.c \
	src/report/html-signoff.c \
	src/report/json.c \
	src/report/json-builder.c src/report/json-builder.h \
	src/report/json-bus.c src/report/json-bus.h \
	src/report/junit.c \
	src/report/layout.c src/report/layout.h \
	src/report/phrase.c src/report/phrase.h \
	src/report/phrase-facts.c \
	src/report/report.h \
	src/report/template.c src/report/template.h \
	src/report/text-capture.c \
	src/report/text-check.c \
	src/report/text-panel.c \
	src/report/text-regression.c \
	src/report/write.c \
	src/report/figures/activity.c \
	src/report/figures/drawing.c src/report/figures/drawing.h \
	src/report/figures/light.c \
	src/report/figures/rows.c \
	src/report/figures/trace.c \
	src/api/backlight.c \
	src/api/bench.c \
	src/api/check.c \
	src/api/config.c src/api/config.h \
	src/api/describe.c \
	src/api/generate.c \
	src/api/identify.c \
	src/api/measure.c src/api/measure.h \
	src/api/option.c src/api/option.h \
	src/api/options.c src/api/options.h \
	src/api/render.c \
	src/api/run.c src/api/run.h \
	src/api/saving.c src/api/saving.h \
	src/api/spares.c src/api/spares.h \
	src/api/stored.c src/api/stored.h \
	src/api/timing.c \
	src/api/until-fail.c src/api/until-fail.h \
	src/api/watch.c src/api/watch.h \
	src/api/board/calibrate.c \
	src/api/board/plan.c \
	src/api/board/signoff.c \
	src/api/regress/expectation.c src/api/regress/expectation.h \
	src/api/regress/inventory.c src/api/regress/inventory.h \
	src/api/regress/regress.c
nodist_libinternal_la_SOURCES = resources.c
libinternal_la_LIBADD = $(DEPS_LIBS) $(LIBM)

lib_LTLIBRARIES = libpanelsim.la
libpanelsim_la_SOURCES =
libpanelsim_la_LIBADD = libinternal.la
libpanelsim_la_LDFLAGS = -version-info 1:1:1 -Wl,--version-script=$(srcdir)/src/libpanelsim.map
EXTRA_libpanelsim_la_DEPENDENCIES = src/libpanelsim.map
include_HEADERS = include/panelsim.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = panelsim.pc

bin_PROGRAMS = panelsim
panelsim_SOURCES = \
	src/cli/backlight.c \
	src/cli/board.c \
	src/cli/check.c \
	src/cli/cli.h \
	src/cli/command.c \
	src/cli/generate.c \
	src/cli/info.c src/cli/junit-error.c \
	src/cli/main.c \
	src/cli/measure.c \
	src/cli/panels.c \
	src/cli/regress.c \
	src/cli/render.c \
	src/cli/terminal.c \
	src/cli/timing.c \
	src/cli/zlib-crc.c
panelsim_LDADD = libinternal.la

panelsdir = $(pkgdatadir)/panels
dist_panels_DATA = \
	panels/AT070TN92.panel \
	panels/EK9716.panel \
	panels/GFT043HA480272Y.panel \
	panels/ILI6485.panel \
	panels/JC8048B070N.panel \
	panels/KD50G21.panel \
	panels/ST7262.panel \
	panels/ST7701S.panel \
	panels/STCG057QVLAB-G00.panel \
	panels/TCG057QVLBA-G20.panel \
	panels/TCG057VG1CA-G00.panel \
	panels/TCG057VGLBA-G20.panel \
	panels/TCG062HVLDA-G20.panel
dpidir = $(pkgdatadir)/dpi
dist_dpi_DATA = src/dpi/panelsim_monitor.c src/dpi/panelsim_monitor.sv
tutorialdir = $(pkgdatadir)/board
tutorial_DATA = \
	captures/board/blank-screen.sr captures/board/board.plan captures/board/hookup-1.sr \
	captures/board/hookup-2.sr captures/board/picture.png captures/board/supplies.csv
dist_man_MANS = \
	man/panelsim.1 \
	man/panelsim.3 \
	man/panelsim-config.5 \
	man/panelsim-expect.5 \
	man/panelsim-json.5 \
	man/panelsim-panel.5 \
	man/panelsim-plan.5 \
	man/panelsim-probes.5 \
	man/panelsim-backlight.7 \
	man/panelsim-captures.7 \
	man/panelsim-findings.7 \
	man/panelsim-timing.7 \
	man/panelsim-tutorial.7
page_resources = \
	src/report/pages/drawing.css src/report/pages/drawing.svg \
	src/report/pages/junit.xml \
	src/report/pages/report.css src/report/pages/report.html
completiondir = $(datadir)/bash-completion/completions
completion_DATA = src/cli/panelsim
EXTRA_DIST = \
	$(page_resources) \
	bootstrap \
	captures \
	src/README \
	src/cli/completion.bash \
	src/libpanelsim.map \
	tests/bench \
	tests/fuzz/cases \
	tests/fuzz/run \
	tests/install \
	tests/release/1.0.0
CLEANFILES = resources.c resources.xml src/cli/panelsim

# bash finds a completion by the name of its program.
src/cli/panelsim: src/cli/completion.bash
	$(AM_V_GEN)$(MKDIR_P) src/cli && cp $(srcdir)/src/cli/completion.bash $@

resources.c: $(dist_panels_DATA) $(page_resources) Makefile
	$(AM_V_GEN){ echo '<gresources><gresource prefix="/panelsim">'; \
	  for file in $(dist_panels_DATA) $(page_resources); do echo "<file>$$file</file>"; done; \
	  echo '</gresource></gresources>'; } >resources.xml
	$(AM_V_at)$(GLIB_COMPILE_RESOURCES) --generate-source --manual-register --internal \
		--c-name psim_built_in --sourcedir=$(srcdir) --target=$@ resources.xml

check_LTLIBRARIES = libsupport.la
libsupport_la_SOURCES = \
	tests/fuzz/fuzz.c tests/fuzz/fuzz.h \
	tests/fuzz/replay.c \
	tests/fuzz/tiny.h \
	tests/support/archive.h \
	tests/support/beaglelogic.h \
	tests/support/binary.c tests/support/binary.h \
	tests/support/bus.c tests/support/bus.h \
	tests/support/config.h \
	tests/support/dialect.h \
	tests/support/findings.h \
	tests/support/reading.c tests/support/reading.h \
	tests/support/rig.c tests/support/rig.h \
	tests/support/streaming.c tests/support/streaming.h \
	tests/support/test.c tests/support/test.h
# The slowest comes first, so that the others run beside it.
check_PROGRAMS = \
	tests/survey/test-invariants \
	tests/api/test-backlight \
	tests/api/test-bench \
	tests/api/test-board \
	tests/api/test-library \
	tests/api/test-fx2lafw \
	tests/api/test-live \
	tests/api/test-no-panel \
	tests/api/test-regress \
	tests/api/test-run \
	tests/api/test-timing \
	tests/base/test-block \
	tests/base/test-files \
	tests/base/test-text \
	tests/capture/test-infer \
	tests/capture/test-same-bus \
	tests/capture/test-timebase \
	tests/capture/test-whole-dump \
	tests/capture/test-wiring \
	tests/check/test-average \
	tests/check/test-budget \
	tests/check/test-gaps \
	tests/check/test-few-probes \
	tests/check/test-limits \
	tests/check/test-modes \
	tests/check/test-power \
	tests/check/test-resolution \
	tests/check/test-sampling \
	tests/cli/test-commands \
	tests/cli/test-usage \
	tests/diagnose/test-activity \
	tests/diagnose/test-causes \
	tests/diagnose/test-picture \
	tests/diagnose/test-remedies \
	tests/diagnose/test-severity \
	tests/diagnose/test-signal \
	tests/formats/test-chronovu \
	tests/formats/test-csv \
	tests/formats/test-dsl \
	tests/formats/test-edge-scan \
	tests/formats/test-ila \
	tests/formats/test-logicport \
	tests/formats/test-raw \
	tests/formats/test-sal \
	tests/formats/test-saleae \
	tests/formats/test-sr \
	tests/formats/test-trace32 \
	tests/formats/test-unpack \
	tests/formats/test-unsupported \
	tests/formats/test-vcd \
	tests/fuzz/fuzz-binary \
	tests/fuzz/fuzz-check \
	tests/fuzz/fuzz-config \
	tests/fuzz/fuzz-csv \
	tests/fuzz/fuzz-dsl \
	tests/fuzz/fuzz-expect \
	tests/fuzz/fuzz-panel \
	tests/fuzz/fuzz-probes \
	tests/fuzz/fuzz-sal \
	tests/fuzz/fuzz-saleae \
	tests/fuzz/fuzz-sr \
	tests/fuzz/fuzz-vcd \
	tests/measure/test-measure \
	tests/model/test-latch \
	tests/model/test-scan \
	tests/model/test-views \
	tests/panel/test-panel \
	tests/release/test-release \
	tests/report/test-outputs \
	tests/stimulus/test-generate \
	tests/survey/test-survey \
	tests/videomode/test-config \
	tests/videomode/test-config-print \
	tests/videomode/test-drivers \
	tests/videomode/test-esp32 \
	tests/videomode/test-source
dist_check_SCRIPTS = tests/test-captures.sh
LDADD = libsupport.la libinternal.la $(CMOCKA_LIBS)
tests_api_test_fx2lafw_SOURCES = tests/api/test-fx2lafw.c tests/support/fx2.c tests/support/fx2.h
TESTS = $(check_PROGRAMS) $(dist_check_SCRIPTS)
AM_TESTS_ENVIRONMENT = export PANELSIM='$(abs_builddir)/panelsim' PANELSIM_SOURCE='$(abs_srcdir)';

installcheck-local:
	CC='$(CC)' $(SHELL) $(srcdir)/tests/install/check-installed.sh '$(prefix)'

.PHONY: bench update-captures
bench: panelsim$(EXEEXT)
	$(srcdir)/tests/bench/run ./panelsim$(EXEEXT)

# Rewrites the shipped captures and their expectations. Read the difference before committing it.
# It must not be named for the folder, which make dist would then rewrite.
update-captures: panelsim$(EXEEXT)
	PANELSIM='$(abs_builddir)/panelsim' $(SHELL) $(srcdir)/captures/rebuild.sh
