dnl The route that PIE takes: phpize, ./configure and make, which hands over to cargo.
dnl It has its own folder because phpize overwrites the Makefile where it runs.

PHP_ARG_ENABLE([keyward],
  [whether to build Keyward],
  [AS_HELP_STRING([--enable-keyward], [Build Keyward])],
  [yes])

if test "$PHP_KEYWARD" != no; then
  AC_MSG_CHECKING([for cargo])
  if ! PHP_CONFIG="$PHP_CONFIG" "$abs_srcdir/../../tools/cargo" --version; then
    AC_MSG_ERROR([Keyward is written in Rust. Get cargo from https://rustup.rs and try again.])
  fi

  KEYWARD_PHP_CONFIG=$PHP_CONFIG
  PHP_SUBST([KEYWARD_PHP_CONFIG])
  PHP_MODULES="$PHP_MODULES keyward-module"
  PHP_ADD_MAKEFILE_FRAGMENT([$abs_srcdir/Makefile.frag], [$abs_srcdir], [$abs_builddir])
fi
