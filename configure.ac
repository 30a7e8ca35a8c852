AC_PREREQ([2.69])
AC_INIT([panelsim], [1.2.0])
AC_CONFIG_SRCDIR([include/panelsim.h])
AC_CONFIG_AUX_DIR([.aux])
AC_CONFIG_MACRO_DIRS([.aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT([disable-static])
LT_LIB_M

PKG_CHECK_MODULES([DEPS], [glib-2.0 >= 2.64 gio-2.0 json-glib-1.0 libsigrok >= 0.5.2 libpng >= 1.6 libzip libarchive yaml-0.1])
dnl The dependencies' headers are not ours to hold to -Wconversion.
DEPS_CFLAGS=`echo " $DEPS_CFLAGS" | sed 's/ -I/ -isystem /g'`
dnl libdeflate had no pkg-config file before version 1.9.
AC_CHECK_LIB([deflate], [libdeflate_crc32], [DEPS_LIBS="$DEPS_LIBS -ldeflate"],
	[AC_MSG_ERROR([libdeflate is missing: install libdeflate-dev, or run ./bootstrap build])])
PKG_CHECK_EXISTS([libisal],
	[DEPS_CFLAGS="$DEPS_CFLAGS -DHAVE_ISAL" DEPS_LIBS="$DEPS_LIBS `$PKG_CONFIG --libs libisal`"],
	[AC_MSG_WARN([ISA-L is missing: with libisal-dev, a .sr is read faster])])
AC_PATH_PROG([GLIB_COMPILE_RESOURCES], [glib-compile-resources])
AS_IF([test -z "$GLIB_COMPILE_RESOURCES"],
	[AC_MSG_ERROR([glib-compile-resources is missing: install libglib2.0-dev-bin])])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
	[AC_MSG_WARN([cmocka is missing: make check needs libcmocka-dev])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARN_CFLAGS="-Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -Wstrict-prototypes"
AS_IF([test "x$enable_werror" = xyes], [WARN_CFLAGS="$WARN_CFLAGS -Werror"])
AC_SUBST([WARN_CFLAGS])

dnl On x86, GCC clears a small struct with "rep stos", which is slow to start.
user_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -Werror -mstringop-strategy=libcall"
AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [AC_SUBST([TUNE_CFLAGS], [-mstringop-strategy=libcall])])
CFLAGS=$user_CFLAGS

AC_CONFIG_FILES([Makefile panelsim.pc:src/panelsim.pc.in])
AC_OUTPUT
