# shellcheck shell=bash
# Runs test suites, each a function test_NAME that prints TAP or pg_regress output, and counts.

LOGS=$SIEVE_ROOT/build/test

# An automatic ANALYZE, even of a catalog, has a snapshot that keeps a test's VACUUM from removing rows.
test_regress() {
	start_cluster C fsync=off autovacuum=off
	as_server_user make -k -s -C tree installcheck && return
	find "$SCRATCH/tree" -name regression.diffs -exec cat {} +
	return 1
}

# Takes the TAP files to run. The framework of 15 needs TESTDIR, which later makefiles do not set.
run_tap() {
	as_server_user make -s -C tree tapcheck TESTDIR="$SCRATCH/tree" PROVE_TESTS="$*" \
		PROVE_FLAGS="-I test/lib -v -j $(nproc)"
}

# The server's user may not be able to read the checkout, so each suite runs in a copy of its own.
run_in_scratch() (
	local status=0

	make_scratch
	mkdir "$SCRATCH/tree"
	cp -r "$SIEVE_ROOT"/{Makefile,README.md,LICENSE,clients,docs,examples,sql,expected,test} "$SCRATCH/tree"
	give_to_server_user "$SCRATCH"
	"test_$1" || status=$?
	for folder in results output_iso log tmp_check/log; do
		[ ! -d "$SCRATCH/tree/$folder" ] || cp -r "$SCRATCH/tree/$folder" "$LOGS"
	done
	exit "$status"
)

check_suite_names() {
	local suite

	for suite; do
		declare -F "test_$suite" >/dev/null || die "there is no test suite \"$suite\""
	done
}

# A suite that fails with no failed test to show for it counts as one.
run_suites() {
	local suite status good bad passed=0 failed=0

	rm -rf "$LOGS"
	mkdir -p "$LOGS"
	for suite; do
		status=0
		run_in_scratch "$suite" >"$LOGS/$suite.log" 2>&1 </dev/null || status=$?
		good=$(grep -cE '^ok [0-9]|\.\.\. ok ' "$LOGS/$suite.log" || true)
		bad=$(grep -cE '^not ok [0-9]|\.\.\. FAILED' "$LOGS/$suite.log" || true)
		if [ "$status" != 0 ] || [ "$good" = 0 ]; then
			bad=$((bad > 0 ? bad : 1))
			cat "$LOGS/$suite.log"
		fi
		echo "$suite tests: $good ok, $bad not ok"
		passed=$((passed + good))
		failed=$((failed + bad))
	done
	[ "$failed" = 0 ] || echo "The results and logs are in $LOGS"
	echo "$passed passed, $failed failed"
	[ "$failed" = 0 ]
}
