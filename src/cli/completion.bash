# shellcheck shell=bash
# bash completion for panelsim. Commands, options and panels come from the program itself.
_panelsim() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} program=$1 choices=

	[[ $before == panels && $word != -* ]] && before=--panel
	case $before in
	--panel | -p)
		mapfile -t COMPREPLY < <("$program" panels 2>/dev/null |
			awk -v word="$word" 'NR > 1 && !NF { exit }
				NR > 1 && toupper(substr($1, 1, length(word))) == toupper(word) { print $1 }')
		return
		;;
	--as) choices='devicetree modeline fb.modes raspberry-pi esp-idf stm32-ltdc arduino-gfx
		lovyangfx esphome circuitpython zephyr zephyr-ltdc tilcdc stm32-cubemx nxp-elcdif
		drm_display_mode display_timing fb_videomode' ;;
	--view) choices='data glass raster' ;;
	--latch-edge) choices='falling rising' ;;
	--input-mode) choices='de sync sync-de' ;;
	--enab) choices='pulse low every-line' ;;
	--pattern) choices='bring-up bars ramps grid walking-bits black white noise' ;;
	esac
	if ((COMP_CWORD == 1)); then
		choices="--help --version $("$program" --help | awk '/^  [a-z]/ { print $1 }')"
	elif [[ $word == -* ]]; then
		choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
			sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _panelsim panelsim
