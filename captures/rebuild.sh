#!/bin/sh
# Makes the captures in this folder anew, with $PANELSIM. Run it through "make update-captures".
set -eu
cd "$(dirname "$0")"

capture() {
	name=$1
	panel=$2
	shift 2
	"$PANELSIM" generate --panel "$panel" -o "$name.sr" "$@" 2>/dev/null
}

capture tcg057vglba-good TCG057VGLBA-G20
capture tcg057vglba-late-g3 TCG057VGLBA-G20 --delay G3=15ns --samplerate 500MHz
capture tcg057qvlba-good TCG057QVLBA-G20
capture tcg057qvlba-runt-clock TCG057QVLBA-G20 --fault runt-clock
capture stcg057qvlab-good STCG057QVLAB-G00
capture stcg057qvlab-inverted-vsync STCG057QVLAB-G00 --fault inverted-vsync
capture tcg057vg1ca-good TCG057VG1CA-G00
capture tcg057vg1ca-one-line-late TCG057VG1CA-G00 --vback-porch 33 --vfront-porch 10
capture tcg062hvlda-good TCG062HVLDA-G20
capture tcg062hvlda-wrong-edge TCG062HVLDA-G20 --fault wrong-clock-edge --delay all=4.5ns
sh power-up.sh good >tcg057qvlba-power-up-good.csv
sh power-up.sh bad >tcg057qvlba-power-up-bad.csv
"$PANELSIM" regress . --update
