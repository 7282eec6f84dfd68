# shellcheck shell=bash
# Installs Debian packages, and builds and installs the extension.

SIEVE_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

die() {
	echo "$(basename "$0"): $*" >&2
	exit 1
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "need root or sudo to run: $*"
	fi
}

update_package_lists() {
	[ -n "${package_lists_are_fresh:-}" ] || as_root apt-get update -qq
	package_lists_are_fresh=yes
}

install_packages() {
	local package log missing=()

	command -v dpkg-query >/dev/null || die "this script needs Debian; see the README for other systems"
	for package; do
		dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	echo "Installing ${missing[*]}"
	update_package_lists
	log=$(as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y -qq --no-install-recommends "${missing[@]}" 2>&1) || die "$log"
}

# The major version that PG_CONFIG names, or else the one that this Debian release ships.
postgres_version() {
	if [ -n "${PG_CONFIG:-}" ]; then
		"$PG_CONFIG" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'
	else
		/usr/share/postgresql-common/supported-versions 2>/dev/null | tail -n 1
	fi
}

# Sets PG_CONFIG and puts the server's programs on the PATH.
install_sieve() {
	install_packages gcc make libc6-dev libutf8proc-dev libxxhash-dev libdivsufsort-dev \
		libmd4c-dev libmd4c-html0-dev
	if [ -z "${PG_CONFIG:-}" ]; then
		install_packages postgresql-common
		install_packages "postgresql-$(postgres_version)" "postgresql-server-dev-$(postgres_version)"
		PG_CONFIG=/usr/lib/postgresql/$(postgres_version)/bin/pg_config
	fi
	PATH=$("$PG_CONFIG" --bindir):$PATH
	export PG_CONFIG

	echo "Building Sieve for $("$PG_CONFIG" --version)"
	make -C "$SIEVE_ROOT" -s -j "$(nproc)"
	if [ -w "$("$PG_CONFIG" --pkglibdir)" ]; then
		make -C "$SIEVE_ROOT" -s install
	else
		as_root make -C "$SIEVE_ROOT" -s install PG_CONFIG="$PG_CONFIG"
	fi
}

# Unpacks a package that is wanted only for its data, and prints the folder.
unpack_package() {
	local folder=${XDG_CACHE_HOME:-$HOME/.cache}/sieve/$1 download

	if [ ! -d "$folder" ]; then
		echo "Downloading $1" >&2
		update_package_lists >&2
		download=$(mktemp -d)
		chmod 777 "$download"
		(cd "$download" && apt-get download -qq "$1") >&2 || die "could not download $1"
		mkdir -p "$folder.part"
		dpkg-deb -x "$download"/*.deb "$folder.part" || die "could not unpack $1"
		mv "$folder.part" "$folder"
		rm -r "$download"
	fi
	echo "$folder"
}
