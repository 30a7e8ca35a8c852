#!/bin/sh
# usage: check-monitor.sh PREFIX
# The installed SystemVerilog monitor builds with Verilator, and tells a sound design from a faulty one.
set -eu
design=$(cd "$(dirname "$0")" && pwd)/raster.sv
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export PKG_CONFIG_PATH="$1/lib/pkgconfig" LD_LIBRARY_PATH="$1/lib"
dpi=$(pkg-config --variable=dpidir panelsim)

fail() {
	cat run.txt >&2
	echo "check-monitor: $*" >&2
	exit 1
}

verilator --binary -j 2 -Wno-PINCONNECTEMPTY -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' --top raster \
	"$design" "$dpi/panelsim_monitor.sv" "$dpi/panelsim_monitor.c" \
	-CFLAGS "$(pkg-config --cflags panelsim)" -LDFLAGS "$(pkg-config --libs panelsim)" \
	>run.txt 2>&1 || fail "it does not build"
obj_dir/Vraster >run.txt 2>&1 || fail "the sound design fails"
grep -q '^PASS' run.txt || fail "no verdict is printed"
[ -s frame-0000.png ] || fail "no frame is written"
if (obj_dir/Vraster +late; exit $?) >run.txt 2>&1; then fail "the faulty design passes"; fi
sed '/the design ends/q' run.txt | grep -q 'data.setup fails at .* on G0: 5 ns' ||
	fail "the violation is not reported while the design runs"
grep -q '^FAIL' run.txt || fail "no verdict is printed"
echo "check-monitor: it works"
