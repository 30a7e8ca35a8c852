#!/bin/sh
# usage: from-source.sh TARBALL | GIT-URL
# Install to a new prefix, remove the sources, and check what is left.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

case $1 in
*.tar.gz)
	mkdir "$work/source"
	tar -xzf "$1" -C "$work/source" --strip-components=1
	;;
*)
	git clone --quiet "$1" "$work/source"
	(cd "$work/source" && autoreconf --install 2>/dev/null >&2)
	;;
esac
(
	cd "$work/source"
	./configure --quiet --prefix="$work/prefix" --disable-dependency-tracking CFLAGS=-O0
	make -s -j"$(getconf _NPROCESSORS_ONLN)" install
) >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
rm -rf "$work/source"
sh "$here/check-installed.sh" "$work/prefix"
sh "$here/check-monitor.sh" "$work/prefix"
