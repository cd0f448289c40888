//! Files from real encoders, made of real recordings.

use std::process::Command;

use crate::support::*;

const RECORDINGS: &str = "/usr/share/sonic-pi/samples";

/// Runs a shell line in the folder, with `ff` for a quiet ffmpeg.
#[track_caller]
fn shell(folder: &Folder, line: &str) -> Vec<u8> {
    let script = format!("ff() {{ ffmpeg -nostdin -v fatal -y \"$@\"; }}; {line}");
    success(Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap())
}

/// Encodes `source.wav` as `in`, and holds the command's reading of it to ffmpeg's.
#[track_caller]
fn reads_as_ffmpeg_does(folder: &Folder, encode: &str) {
    let floats = |bytes: Vec<u8>| {
        [bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()]
    };
    let samples = |name: &str| -> [Vec<f32>; 1] {
        floats(shell(folder, &format!("ff -i {name} -f f32le -")))
    };
    shell(folder, encode);
    folder.text(&format!("upsample in out.wav --force {COPY}"));
    let (mut found, mut expected) = (samples("out.wav"), samples("in"));
    let is_coarse = encode.contains("vorbis") || encode.contains("aac");
    if is_coarse {
        // ffmpeg ends such files up to a block early or late, so the source gives the length.
        let share = if encode.contains("aac") && encode.contains("-ac 1") { 2 } else { 1 };
        assert_eq!(found[0].len(), samples("source.wav")[0].len() / share);
        found[0].truncate(expected[0].len());
        expected[0].truncate(found[0].len());
    }
    let is_lossy = is_coarse || encode.contains("mp3");
    let tolerance = if is_lossy { 1e-5 } else { 0.0 };
    assert!(largest_difference(&found, &expected) <= tolerance, "{encode}");
}

#[test]
#[ignore = "needs ffmpeg, sox and sonic-pi-samples"]
fn every_encoding_reads_as_ffmpeg_reads_it() {
    let folder = Folder::new();
    shell(
        &folder,
        &format!("ff -i {RECORDINGS}/loop_amen.flac -af volume=0.6 -c:a pcm_s24le source.wav"),
    );
    let wavs = "u8 s16le s24le s32le f32le f64le mulaw alaw"
        .split(' ')
        .map(|pcm| format!("-c:a pcm_{pcm} -f wav"));
    let aiffs = "s8 s16be s16le s24be s32be f32be f64be mulaw"
        .split(' ')
        .map(|pcm| format!("-c:a pcm_{pcm} -f aiff"));
    let others = [
        "-rf64 always -f wav",
        "-write_bext 1 -f wav",
        "-f flac",
        "-f oga",
        "-f mp3",
        "-q:a 2 -write_xing 0 -f mp3",
    ];
    for options in wavs.chain(aiffs).chain(others.map(String::from)) {
        reads_as_ffmpeg_does(&folder, &format!("ff -i source.wav {options} in"));
    }
    for encode in [
        "ff -i source.wav -f wav - | cat > in",
        "ff -i source.wav -f flac - | cat > in",
        "sox -V1 source.wav -t wav - tempo 1.1 | cat > in",
        "sox -V1 source.wav -t aifc in",
    ] {
        reads_as_ffmpeg_does(&folder, encode);
    }
}

#[test]
#[ignore = "needs ffmpeg, sox and sonic-pi-samples"]
fn one_to_eight_channels_read_as_ffmpeg_reads_them() {
    let folder = Folder::new();
    let layouts = ["mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1"];
    for (count, layout) in (1..).zip(layouts) {
        // Each channel is the recording from another start.
        let delays: String = (0..count).map(|channel| format!(" 0.{channel}")).collect();
        let spread = format!("vol 0.6 remix {} delay {delays} trim 0.7 0.9", "1 ".repeat(count));
        shell(&folder, &format!("sox -V1 {RECORDINGS}/loop_amen.flac -t s32 raw {spread}"));
        shell(
            &folder,
            &format!(
                "ff -f s32le -ar 44100 -channel_layout {layout} -i raw -c:a pcm_s24le source.wav"
            ),
        );
        for options in ["-f aiff", "-c:a pcm_s24le -f wav", "-f flac", "-c:a libvorbis -f ogg"] {
            reads_as_ffmpeg_does(&folder, &format!("ff -i source.wav {options} in"));
            if count > 2 && options != "-f aiff" {
                let found = shell(
                    &folder,
                    "ffprobe -v fatal -show_entries stream=channel_layout -of csv=p=0 out.wav",
                );
                assert_eq!(String::from_utf8(found).unwrap().trim(), layout, "{options}");
            }
        }
    }
}

#[test]
#[ignore = "needs ffmpeg, sox and sonic-pi-samples"]
fn m4a_and_caf_read_as_ffmpeg_reads_them() {
    let folder = Folder::new();
    shell(
        &folder,
        &format!("ff -i {RECORDINGS}/loop_amen.flac -af volume=0.6 -c:a pcm_s24le source.wav"),
    );
    for flags in [
        "-c:a alac -f ipod",
        "-c:a alac -ac 6 -movflags faststart -f mp4",
        "-c:a alac -movflags frag_keyframe+empty_moov -frag_duration 300000 -f mp4",
        "-c:a alac -ac 1 -f caf",
        "-c:a pcm_s24be -ac 6 -f caf",
        "-c:a pcm_f64le -f caf",
        "-c:a pcm_mulaw -f caf",
    ] {
        reads_as_ffmpeg_does(&folder, &format!("ff -i source.wav {flags} in"));
    }
    // Each decoder makes its own noise for the bands that an encoder may leave to it.
    for flags in ["-f ipod", "-ac 1 -f mov"] {
        reads_as_ffmpeg_does(&folder, &format!("ff -i source.wav {flags} -c:a aac -aac_pns 0 in"));
    }
    let video = "-f lavfi -i color=d=1:s=16x16 -c:v mpeg4";
    shell(&folder, &format!("ff -i source.wav {video} -c:a alac -f mov in"));
    assert_eq!(folder.copies_with_warning("video"), folder.channels("source.wav"));
    for (encode, cause) in [
        ("-ac 6 -c:a aac -f ipod in", "AAC with more than two channels"),
        ("-c:a aac -aac_pce 1 -f ipod in", "program config element"),
        (&format!("{video} -an -f mp4 in"), "no sound track"),
        ("-c:a libmp3lame -f mp4 in", "neither AAC nor ALAC"),
        ("-c:a ac3 -f spdif - | ff -f s16le -ac 2 -i - -f wav in", "AC-3"),
        ("-c:a dca -strict -2 -f dts - | ff -f s16le -ac 2 -i - -f wav in", "DTS"),
    ] {
        shell(&folder, &format!("ff -i source.wav {encode}"));
        folder.refuses("render in new.wav", cause);
    }
}

#[test]
#[ignore = "needs ffmpeg, flac and sonic-pi-samples"]
fn a_master_in_flac_has_its_loudness_on_ffmpegs_meter() {
    let folder = Folder::new();
    for (name, layout, target) in [
        ("loop_amen_full", "", -14.0),
        ("guit_em9", "-ac 1", -9.5),
        ("loop_tabla", "-af pan=5.1|c0=c0|c3=c0|c5=c1", -23.0),
    ] {
        shell(
            &folder,
            &format!("ff -i {RECORDINGS}/{name}.flac {} -f wav in", layout.replace('|', "\\|")),
        );
        folder.text(&format!("render in out.flac -f --preset master-clipper --loudness {target}"));
        let line = "flac -st out.flac && ffmpeg -nostdin -i out.flac -af ebur128 -f null - 2>&1 | awk '/^ *I:/ { print $2 }'";
        let lufs: f64 = String::from_utf8(shell(&folder, line)).unwrap().trim().parse().unwrap();
        assert!((lufs - target).abs() < 0.15, "{name}: {lufs}");
    }
}
