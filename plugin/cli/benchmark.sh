#!/usr/bin/env bash
# Times the command against ffmpeg on two minutes of music, and weighs the FLAC files that both write.
# Usage: plugin/cli/benchmark.sh [MUSIC]
# It needs ffmpeg. Without MUSIC it plays the loops of the Debian package sonic-pi-samples.
set -euo pipefail

declare -r seconds=120 runs=3
declare root command folder
root=$(cd "$(dirname "$0")/../.." && pwd)
cargo build --release --quiet --manifest-path "$root/Cargo.toml" -p figure-four-cli
command=${CARGO_TARGET_DIR:-$root/target}/release/figure-four
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

ff() {
  ffmpeg -nostdin -v error -y "$@"
}

# The least processor time of several runs, in seconds and over all threads.
processor_time() {
  local TIMEFORMAT='%U %S'
  local -i run
  for ((run = 0; run < runs; run++)); do
    { time "$@" 2>&3; } 3>&2 2>&1 || return
  done | awk 'NR == 1 || $1 + $2 < least { least = $1 + $2 } END { print least }'
}

row() {
  awk -v name="$1" -v ours="$2" -v theirs="$3" \
    'BEGIN { printf "%-28s %12s %10s %6.2f\n", name, ours, theirs, ours / theirs }'
}

export LC_ALL=C
declare -a music=("$@") inputs=()
((${#music[@]})) || music=(/usr/share/sonic-pi/samples/loop_*.flac)
declare file ours theirs
for file in "${music[@]}"; do inputs+=(-i "$file"); done
ff "${inputs[@]}" -filter_complex "concat=n=${#music[@]}:v=0:a=1,volume=-6dB" \
  -ac 2 -ar 44100 -c:a pcm_s24le "$folder/once.wav"
ff -stream_loop -1 -i "$folder/once.wav" -t $seconds -c:a pcm_s24le "$folder/in.wav"

printf '%-28s %12s %10s %6s\n' '' figure-four ffmpeg ratio
# ffmpeg only encodes. It gets the rendered samples, so that both files hold the same sound.
"$command" render "$folder/in.wav" "$folder/rendered.wav" --bits 24 --quiet
ours=$(processor_time "$command" render "$folder/in.wav" "$folder/ours.flac" --force --quiet)
theirs=$(processor_time ff -i "$folder/rendered.wav" "$folder/theirs.flac")
row 'To FLAC (s)' "$ours" "$theirs"
row 'Size of that file (bytes)' "$(wc -c <"$folder/ours.flac")" "$(wc -c <"$folder/theirs.flac")"

ours=$(processor_time "$command" render "$folder/in.wav" "$folder/ours.flac" --force --quiet \
  --preset master-clipper --loudness -9)
theirs=$(processor_time ff -i "$folder/in.wav" -af loudnorm=I=-9:TP=-1 -ar 44100 "$folder/theirs.flac")
row 'A master to FLAC (s)' "$ours" "$theirs"
