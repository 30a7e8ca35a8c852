#!/bin/sh
# usage: check-installed.sh PREFIX
# An installed panelsim does its main job, and the programs in panelsim(3) build and run against it.
set -eu
prefix=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
PATH=$prefix/bin:$PATH
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig" LD_LIBRARY_PATH="$prefix/lib"

fail() {
	echo "check-installed: $*" >&2
	exit 1
}

[ "$(command -v panelsim)" = "$prefix/bin/panelsim" ] || fail "no program in $prefix/bin"
panelsim generate --panel TCG057QVLBA-G20 -o good.sr 2>/dev/null
panelsim generate --panel TCG057QVLBA-G20 -o sent.png
panelsim generate --panel TCG057QVLBA-G20 -o late.sr --delay G3=79ns 2>/dev/null
panelsim check good.sr --panel "$prefix/share/panelsim/panels/TCG057QVLBA-G20.panel" \
	--png frame.png --html report.html >/dev/null
cmp frame.png sent.png
grep -q '</html>' report.html

for page in man1/panelsim.1 man3/panelsim.3 man5/panelsim-panel.5 man7/panelsim-timing.7; do
	[ -s "$prefix/share/man/$page" ] || fail "$page is missing"
done
# shellcheck disable=SC2016
offered=$(bash -c '. "$0"; COMP_WORDS=(panelsim check --pn); COMP_CWORD=2; _panelsim panelsim
	echo "${COMPREPLY[@]}"' "$prefix/share/bash-completion/completions/panelsim")
[ "$offered" = --png ] || fail "completion offers '$offered' for --pn"

nm -D --defined-only "$prefix/lib/libpanelsim.so" | awk '$2 != "A" { print $3 }' | sed 's/@.*//' |
	sort >exported
tr '\n' ' ' <"$prefix/include/panelsim.h" | grep -o 'PSIM_API [^(;#]*(' |
	grep -o 'psim_[a-z_]*($' | tr -d '(' | sort >declared
diff declared exported || fail "the library does not export just its API"

for name in check bench; do
	sed -n "/^\\.\\\\\" $name\\.c\$/,/^\\.EE\$/p" "$prefix/share/man/man3/panelsim.3" |
		sed '/^\./d; s/\\e/\\/g; s/\\-/-/g' >"$name.c"
	# shellcheck disable=SC2046
	${CC:-cc} -Wall -Wextra -Werror -o "$name" "$name.c" $(pkg-config --cflags --libs panelsim)
done
./check good.sr | grep -q '^PASS' || fail "check.c does not pass a good capture"
if ./check late.sr >late.txt; then fail "check.c passes a late pin"; fi
grep -q 'data.setup is fail' late.txt
./bench | grep -q '^PASS' || fail "bench.c does not pass"
[ -s bench.png ]
echo "check-installed: $prefix works"
