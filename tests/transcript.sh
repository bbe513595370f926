#!/bin/sh
# Runs the commands in the ```console blocks of Markdown files and compares what they print.
# A command follows "$ " and may continue in lines that start with "> ". A failing one prints [status].
# Each file runs in a new directory that contains the cases, docs/examples and tests/data.
# The commands must run on macOS too, so they use no GNU tool or option.
#
#     transcript.sh BUILD FILE...
set -u
source_directory=$(pwd)
build=$(cd "$1" && pwd)
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PATH="$build:$PATH" PKG_CONFIG_PATH="$build" TOP="$source_directory" BUILD="$build"
export LC_ALL=C # otherwise BSD's sed and tr reject bytes that are not UTF-8
run_directory=$(cd "$work" && pwd -P)/run

script_generator='
function quote_text(text) { gsub(/\047/, "\047\"\047\"\047", text); return "\047" text "\047" }
function emit_command() {
    if (echoed_text != "")
        print "printf \047%s\\n\047 " quote_text(echoed_text) "\n{ " command "\n} 2>&1 </dev/null || echo \"[$?]\""
    echoed_text = ""
}
/^\$ / { emit_command(); echoed_text = $0; command = substr($0, 3); next }
/^> / && echoed_text != "" { echoed_text = echoed_text "\n" $0; command = command "\n" substr($0, 3); next }
{ emit_command() }
END { emit_command() }'

# BSD's wc pads its counts.
prelude='wc() { command wc "$@" | sed "s/^ *//"; }'

passed_count=0
failed_count=0
for file; do
    rm -rf "$run_directory" && mkdir "$run_directory"
    cp -R cases cases/*.dic docs/examples/* tests/data/* "$run_directory"
    sed -n '/^```console$/,/^```$/{/^```/!p;}' "$file" >"$work/expected"
    awk "$script_generator" "$work/expected" >"$work/script"
    (cd "$run_directory" && sh -c "$prelude; . ../script" >../printed)
    # macOS reports a loaded rule by its absolute path.
    [ "$(uname -s)" != Darwin ] || sed -i.backup "s|$run_directory/|./|g" "$work/printed"
    if [ -s "$work/script" ] && diff -u "$work/expected" "$work/printed"; then
        passed_count=$((passed_count + 1))
    else
        echo "FAILED: $file"
        failed_count=$((failed_count + 1))
    fi
done
echo "transcripts: $passed_count passed, $failed_count failed"
[ "$failed_count" = 0 ]
