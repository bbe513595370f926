#!/bin/sh
# Installs from the tarball and from a clone, and tests each installation outside the source tree.
set -eu
source_directory=$(pwd)
tarball=$source_directory/$1
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
cd "$temp_directory"
unset MAKEFLAGS BUILD
assert_success() { "$@" || { echo "install.sh: failed: $*" && exit 1; }; }

check_installation() {
    export PKG_CONFIG_PATH="$1/lib/pkgconfig" LD_LIBRARY_PATH="$1/lib"
    example=$1/share/pdist/cases/example1.dic
    "$1/bin/pdist" compare "$example" | assert_success grep -q '2/3 under msw and 3/4 under kalai'
    "$1/bin/pdist" check "$1/share/pdist/cases" | assert_success grep -q ' 0 failed'
    cc "$1/share/doc/pdist/examples/means.c" $(pkg-config --cflags --libs pdist) -o shared
    cc -static "$1/share/doc/pdist/examples/means.c" $(pkg-config --static --cflags --libs pdist) -o static
    for program in shared static; do
        assert_success test "$(echo $("./$program" "$example"))" = 'msw 10/3 kalai 13/4'
    done
    cc -shared -fPIC "$1/share/doc/pdist/examples/coin.c" $(pkg-config --cflags --libs pdist) -o coin.so
    "$1/bin/pdist" stats "$example" --rule ./coin.so | assert_success grep -q 'mean: 7/2'
    readelf -d "$1/lib/libpdist.so" | assert_success grep -q 'soname: \[libpdist.so.2\]'
    assert_success test -z "$({ nm -D --defined-only "$1/lib/libpdist.so" && nm -g --defined-only "$1/lib/libpdist.a"; } |
        awk 'NF == 3 && $3 !~ /^pdist_/')"
    assert_success test -z "$(groff -man -ww -z "$1/share/man/man1/pdist.1" 2>&1)"
    assert_success test "$(bash -c ". '$1/share/bash-completion/completions/pdist'
        COMP_WORDS=('$1/bin/pdist' compare --rules msw,kal) COMP_CWORD=3; _pdist; echo \$COMPREPLY")" = msw,kalai
}

tar -xzf "$tarball"
make -s -j"$(getconf _NPROCESSORS_ONLN)" -C pdist-*/ install CFLAGS=-O0 PREFIX="$temp_directory/a" >/dev/null
check_installation "$temp_directory/a"
make -s -C pdist-*/ uninstall PREFIX="$temp_directory/a"
assert_success test -z "$(find "$temp_directory/a" ! -type d)"

git clone -q "$source_directory" clone
make -s -j"$(getconf _NPROCESSORS_ONLN)" -C clone install CFLAGS=-O0 PREFIX="$temp_directory/b" DESTDIR="$temp_directory/stage" >/dev/null
assert_success test ! -e "$temp_directory/b"
mv "$temp_directory/stage$temp_directory/b" "$temp_directory/b"
check_installation "$temp_directory/b"
echo 'installed and tested, from the tarball and from a clone'
