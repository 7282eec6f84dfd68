# shellcheck shell=bash
# Other Debian releases, each in a folder of the cache, for the PostgreSQL versions that they ship.

declare -A RELEASES=([15]=bookworm [17]=trixie [18]=sid)
# Only sid has these: the benchmark's peer, and the other half of a hybrid search.
SID_PACKAGES=postgresql-18-pg-textsearch,postgresql-18-pgvector

# Bootstraps the release of a PostgreSQL version, with all that the tests need, and prints its folder.
release_root() {
	local release=${RELEASES[${1:-none}]:-} root log packages

	[ -n "$release" ] || die "the version must be 15, 17 or 18"
	root=$SIEVE_CACHE/debian-$release
	if [ ! -d "$root" ]; then
		install_packages debootstrap debian-archive-keyring >&2
		echo "Bootstrapping Debian $release in $root" >&2
		mkdir -p "$SIEVE_CACHE"
		as_root rm -rf --one-file-system "$root.part"
		packages=$(IFS=, && echo "${BUILD_PACKAGES[*]},${TEST_PACKAGES[*]},${RELEASE_PACKAGES[*]}")
		packages+=,node-pg,postgresql-$1,postgresql-server-dev-$1
		# debootstrap does not follow a renamed package.
		[ "$release" != sid ] || packages=${packages/html0-dev/html-dev},$SID_PACKAGES
		log=$(as_root debootstrap --variant=minbase --include="$packages" "$release" "$root.part" 2>&1) ||
			die "$log"
		as_root mv "$root.part" "$root"
	fi
	echo "$root"
}

# Usage: in_release FOLDER COMMAND... Its mounts, and any process that it leaves, end with it.
in_release() {
	local root=$1

	shift
	printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d"
	as_root rm -rf "$root/sieve"
	copy_checkout "$root/sieve" as_root
	# shellcheck disable=SC2016
	as_root unshare --mount --pid --fork --kill-child sh -ec '
		mount -t proc proc "$0/proc"
		mount --rbind /dev "$0/dev"
		exec chroot "$0" env -i -C /sieve HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"
	' "$root" "$@"
}

# Copies PG_CONFIG's installation into a release, with the libraries that the release no longer has.
copy_postgres_into() {
	local root=$1 option library

	for option in bindir pkglibdir sharedir includedir-server; do
		as_root cp -rL --parents "$("$PG_CONFIG" "--$option")" "$root"
	done
	ldd "$("$PG_CONFIG" --bindir)"/{postgres,psql} | awk '$2 == "=>" { print $3 }' | while read -r library; do
		[ -e "$root$library" ] || as_root cp -L "$library" "$root/usr/local/lib"
	done
	as_root ldconfig -r "$root"
}
