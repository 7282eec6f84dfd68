# shellcheck shell=bash
# Installs Debian packages, and builds and installs the extension.

SIEVE_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
SIEVE_CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/sieve

BUILD_PACKAGES=(gcc make pkgconf libc6-dev libutf8proc-dev libxxhash-dev libdivsufsort-dev
	libyaml-dev libstemmer-dev)
# shellcheck disable=SC2034
TEST_PACKAGES=(perl libipc-run-perl locales-all python3-psycopg default-jdk-headless
	libpostgresql-jdbc-java procps git python3-psycopg2 python3-django python3-sqlalchemy python3-alembic
	python3-pip python3-setuptools python3-wheel ruby-activerecord ruby-pg pgbouncer)
# shellcheck disable=SC2034
WEB_PACKAGES=(python3-flask python3-psycopg python3-psycopg-pool)

# What the earlier releases need beyond that, to be built for the update tests.
# shellcheck disable=SC2034
RELEASE_PACKAGES=(libmd4c-dev libmd4c-html0-dev libgumbo-dev)
declare -A RELEASE_COMMITS=([1.0]=a0fe0ef [1.1]=52c1f92)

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
	local package log present missing=()

	command -v dpkg-query >/dev/null || die "this script needs Debian; see the README for other systems"
	present=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | grep '^installed' | tr ', ' '\n')
	for package; do
		grep -qxF "$package" <<<"$present" || missing+=("$package")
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
		apt-cache depends postgresql | sed -nE 's/.*Depends: postgresql-([0-9]+)$/\1/p' | head -n 1
	fi
}

# Sets PG_CONFIG and puts the server's programs on the PATH.
build_sieve() {
	install_packages "${BUILD_PACKAGES[@]}"
	if [ -z "${PG_CONFIG:-}" ]; then
		[ -n "$(postgres_version)" ] || update_package_lists
		install_packages "postgresql-$(postgres_version)" "postgresql-server-dev-$(postgres_version)"
		PG_CONFIG=/usr/lib/postgresql/$(postgres_version)/bin/pg_config
	fi
	PATH=$("$PG_CONFIG" --bindir):$PATH
	export PG_CONFIG

	echo "Building Sieve for $("$PG_CONFIG" --version)"
	make -C "$SIEVE_ROOT" -s -j "$(nproc)"
}

install_sieve() {
	build_sieve
	if [ -w "$("$PG_CONFIG" --pkglibdir)" ]; then
		make -C "$SIEVE_ROOT" -s install
	else
		as_root make -C "$SIEVE_ROOT" -s install PG_CONFIG="$PG_CONFIG"
	fi
}

# Leaves build/sieve-VERSION.tar for each earlier release. Fails if the checkout lacks their commits.
archive_releases() {
	local version archive

	mkdir -p "$SIEVE_ROOT/build"
	for version in "${!RELEASE_COMMITS[@]}"; do
		archive=$SIEVE_ROOT/build/sieve-$version.tar
		[ -s "$archive" ] || git -C "$SIEVE_ROOT" archive -o "$archive" "${RELEASE_COMMITS[$version]}" 2>/dev/null || return
	done
}

# Usage: copy_checkout FOLDER [as_root]. It takes no built file, but the earlier releases' archives.
copy_checkout() {
	"${@:2}" mkdir "$1"
	(cd "$SIEVE_ROOT" && git ls-files -z --cached --others --exclude-standard |
		tar -c --null --ignore-failed-read -T -) | "${@:2}" tar -x --no-same-owner -C "$1"
	! archive_releases || "${@:2}" install -D -m 644 -t "$1/build" "$SIEVE_ROOT"/build/sieve-*.tar
}

# Usage: unpack_package NAME [ARCHITECTURE]. Unpacks a package without installing it, and prints the folder.
unpack_package() {
	local folder=$SIEVE_CACHE/$1${2:+-$2} download apt_options=()

	if [ ! -d "$folder" ]; then
		echo "Downloading $1" >&2
		download=$(mktemp -d)
		chmod 777 "$download"
		if [ -n "${2:-}" ]; then
			# With lists of its own, so that the system gains no architecture.
			apt_options=(-o "APT::Architecture=$2" -o "APT::Architectures=$2" -o "Dir::Cache=$download"
				-o "Dir::State::lists=$download")
			apt-get "${apt_options[@]}" update -qq >&2
		else
			update_package_lists >&2
		fi
		(cd "$download" && apt-get "${apt_options[@]}" download -qq "$1") >&2 || die "could not download $1"
		mkdir -p "$folder.part"
		dpkg-deb -x "$download"/*.deb "$folder.part" || die "could not unpack $1"
		mv "$folder.part" "$folder"
		rm -r "$download"
	fi
	echo "$folder"
}
