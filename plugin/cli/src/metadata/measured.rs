//! Tells a measured value by its name, since every program has names of its own for them.

/// Short enough to hide in other words, as "peak" does in "speaker".
const WORDS: [&str; 12] = [
    "peak", "peaks", "rms", "lufs", "lkfs", "lra", "dbtp", "papr", "md5", "crc", "crc32",
    "checksum",
];
const PARTS: [&str; 23] = [
    "loudness",
    "replaygain",
    "r128",
    "mp3gain",
    "trackgain",
    "albumgain",
    "autogain",
    "itunnorm",
    "itunsmpb",
    "truepeak",
    "maxpeak",
    "peakvalue",
    "peaklevel",
    "averagelevel",
    "dynamicrange",
    "specdensity",
    "zerocross",
    "accuraterip",
    "fingerprint",
    "seratoautotags",
    "seratooverview",
    "relvol",
    "dialnorm",
];

pub fn is_measured(name: &str) -> bool {
    // A capital starts a word too, unless it stands among capitals.
    let (mut spaced, mut last) = (String::new(), ' ');
    for (letter, next) in name.chars().zip(name.chars().skip(1).chain([' '])) {
        if letter.is_uppercase() && (last.is_lowercase() || next.is_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter.to_ascii_lowercase() } else { ' ' });
        last = letter;
    }
    let joined = spaced.replace(' ', "");
    spaced.split(' ').any(|word| WORDS.contains(&word))
        || PARTS.iter().any(|part| joined.contains(part))
}

/// Whether bytes that cannot be parsed name such a value, in any encoding.
pub fn is_mentioned(bytes: &[u8]) -> bool {
    let text: String =
        bytes.iter().filter(|&&byte| byte != 0).map(|&byte| char::from(byte & 0x7F)).collect();
    is_measured(&text)
}
