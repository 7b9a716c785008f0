#!/bin/sh
# Installs the committed vidsim in each way that the manual gives, from the
# module cache, and runs the demo with each from an empty folder. Run by make test-install.
set -eu

module=github.com/vidsim/vidsim
tag=v0.999.0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
	echo "install test: $*" >&2
	exit 1
}

# try NAME PROGRAM runs the demo with no PATH and no home, so that it can lean on nothing.
try() {
	mkdir "$work/empty-$1"
	cd "$work/empty-$1"
	"$2" --version | grep "^vidsim $tag " || fail "$1: the version is $("$2" --version)"
	env -i "$2" run diffserv-vs-best-effort --runs 1 --set duration=3s >"$work/table"
	grep -q '^all-premium ' "$work/table" || fail "$1: no table"
	test -s out/diffserv-vs-best-effort/report.html || fail "$1: no report"
	cmp out/diffserv-vs-best-effort/runs.csv "$work/empty-archive/out/diffserv-vs-best-effort/runs.csv"
}

git init --quiet --bare --initial-branch=main "$work/origin"
git -C "$work/origin" fetch --quiet --no-tags --update-shallow "file://$(pwd)" HEAD:main
git -C "$work/origin" tag "$tag" main
export GIT_ALLOW_PROTOCOL=file
git clone --quiet "file://$work/origin" "$work/clone"
git clone --quiet "file://$work/origin" "$work/another clone"

# Installing by URL reads more of the module graph than a build does, so the cache is filled first.
go mod download
go mod graph >/dev/null

# With the release's flags, all the builds share their compiled packages.
GOPROXY="file://$(go env GOMODCACHE)/cache/download"
export GOPROXY GOSUMDB=off GOTOOLCHAIN=local CGO_ENABLED=0 GOFLAGS="-trimpath -modcacherw"

platform=linux/$(go env GOARCH)
name=vidsim-$tag-linux-$(go env GOARCH)
make -s -C "$work/clone" dist PLATFORMS="$platform"
TZ=Asia/Tokyo make -s -C "$work/another clone" dist PLATFORMS="$platform"
cd "$work/clone/bin/dist"
sha256sum --check "$work/another clone/bin/dist/SHA256SUMS" || fail "two builds of one commit differ"
test -z "$(git status --porcelain)" || fail "make dist left files that git does not ignore"
tar -xzf "$name.tar.gz" -C "$work"
for file in README.md docs/scenarios.md docs/report.png vidsim.schema.json \
	completions/vidsim.bash completions/_vidsim completions/vidsim.fish completions/vidsim.ps1; do
	test -s "$work/$name/$file" || fail "the archive lacks $file"
done
try archive "$work/$name/vidsim"

GOBIN="$work/made" make -s -C "$work/clone" install
try clone "$work/made/vidsim"

mkdir "$work/source"
git -C "$work/clone" archive HEAD | tar -x -C "$work/source"
GOBIN="$work/unpacked" make -s -C "$work/source" install
try source "$work/unpacked/vidsim"

# git takes the module's URL for the local one, and the tag goes in a module cache of its own.
GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/origin.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
	GONOPROXY=$module GOMODCACHE="$work/modules" GOBIN="$work/fetched" go install "$module/cmd/vidsim@$tag"
try url "$work/fetched/vidsim"
echo "install test: ok"
