# shellcheck shell=bash
# A throwaway PostgreSQL cluster that listens only on a socket in a private folder.

# The server refuses to run as root, so root hands it to an unprivileged user.
as_server_user() {
	if [ "$(id -u)" = 0 ]; then
		(cd "$SCRATCH" && setpriv --reuid nobody --regid nogroup --clear-groups env HOME="$SCRATCH" "$@")
	else
		(cd "$SCRATCH" && "$@")
	fi
}

give_to_server_user() {
	[ "$(id -u)" != 0 ] || chown -R nobody:nogroup "$@"
}

remove_scratch() {
	if [ -f "$SCRATCH/data/postmaster.pid" ]; then
		as_server_user pg_ctl stop -s -D "$SCRATCH/data" -m immediate || true
	fi
	rm -rf "$SCRATCH"
}

# Sets SCRATCH to a folder that goes, with its cluster, when the script ends.
make_scratch() {
	SCRATCH=$(mktemp -d /tmp/sieve.XXXXXX)
	give_to_server_user "$SCRATCH"
	trap remove_scratch EXIT
}

# Usage: start_cluster LOCALE [SETTING=VALUE...]. Points libpq's variables at the cluster.
start_cluster() {
	unset PGDATA PGHOSTADDR PGOPTIONS PGSERVICE
	export PGHOST=$SCRATCH PGPORT=5432 PGUSER=sieve PGDATABASE=postgres PGCLIENTENCODING=UTF8
	as_server_user initdb -D data -U "$PGUSER" -A trust -E UTF8 --locale "$1" --no-sync >/dev/null
	shift
	printf '%s\n' "listen_addresses = ''" "unix_socket_directories = '$SCRATCH'" "$@" \
		>>"$SCRATCH/data/postgresql.conf"
	as_server_user env ${SERVER_PRELOAD:+"LD_PRELOAD=$SERVER_PRELOAD"} \
		pg_ctl start -s -w -D "$SCRATCH/data" -l server.log || die "$(cat "$SCRATCH/server.log")"
}
