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

# As an analyzer of 16 channels would take it: only the planned pins, under its own names.
hookup() {
	file=board/$1.sr
	map=$(sed -n 's/^map = //p' board/board.plan | sed -n "$2p")
	shift 2
	capture whole TCG057QVLBA-G20 --samplerate 50MHz "$@"
	rm -f "$file"
	# sigrok-cli cannot reorder channels, so that is done to the header of a VCD.
	sigrok-cli -i whole.sr -O vcd | awk -v map="$map" '
		$1 == "$var" { codes[$5] = $4; next }
		$1 == "$upscope" {
			for (i = 1; i < 2 * split(map, pairs, ","); i += 2) {
				split(map, words, "[=,]")
				print "$var wire 1", codes[words[i]], words[i + 1], "$end"
			}
		}
		{ print }' >part.vcd
	sigrok-cli -l 0 -I vcd:downsample=2 -i part.vcd -o "$file"
	rm whole.sr part.vcd
}

"$PANELSIM" plan --panel TCG057QVLBA-G20 --channels 16 -o board/board.plan >/dev/null
"$PANELSIM" generate --panel TCG057QVLBA-G20 -o board/picture.png
hookup blank-screen 1 --fault inverted-enab
hookup hookup-1 1
hookup hookup-2 2
sh power-up.sh good | sed '2s/VDD,VINB,VBRT,BLEN/CH1,CH2,CH3,CH4/' >board/supplies.csv
"$PANELSIM" regress . --update
