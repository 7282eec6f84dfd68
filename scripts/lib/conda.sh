# shellcheck shell=bash
# conda-forge's PostgreSQL and its compiler, in a folder that goes when the script ends.

# That compiler sees none of the system's files, and conda-forge lacks some of these libraries.
lend_debian_libraries() {
	local prefix=$1 package file

	for package in "${BUILD_PACKAGES[@]}"; do
		[[ $package == lib* && $package != libc6-dev ]] || continue
		dpkg-query -L "$package" | while read -r file; do
			case $file in
			/usr/include/*.h) ln -s "$file" "$prefix/include" ;;
			/usr/lib/*.so) ln -s "$file" "$prefix/lib" ;;
			esac
		done
	done
}

# Usage: in_conda VERSION COMMAND... Runs it in a copy of the checkout.
in_conda() {
	local debian_version

	command -v micromamba >/dev/null || die "this needs micromamba"
	update_package_lists
	debian_version=$(PG_CONFIG='' postgres_version)
	install_packages git "${BUILD_PACKAGES[@]}" "postgresql-client-$debian_version"

	# The server's user has to read it, so it cannot be in the cache.
	work=$(mktemp -d /tmp/conda-postgres.XXXXXX)
	trap 'rm -rf "$work"' EXIT
	chmod 755 "$work"

	# The headers of 18 need xlocale.h, which later releases of glibc lack.
	micromamba create -qy -p "$work/prefix" --override-channels -c conda-forge \
		"postgresql=$1" gcc_linux-64 sysroot_linux-64=2.17
	lend_debian_libraries "$work/prefix"

	# The server is built without the TAP framework, whose modules work with any later release.
	ln -s "/usr/lib/postgresql/$debian_version/lib/pgxs/src/test/perl" "$work/prefix/lib/pgxs/src/test"
	copy_checkout "$work/sieve"

	# The update tests skip themselves without these. They need a copy of the server, and this one's
	# paths are fixed.
	rm -rf "$work/sieve/build"
	shift
	env -C "$work/sieve" PG_CONFIG="$work/prefix/bin/pg_config" PKG_CONFIG_LIBDIR="$work/prefix/lib/pkgconfig" \
		MAKEFLAGS="enable_tap_tests=yes PROVE=prove" XDG_CACHE_HOME="$work/cache" "$@"
}
