//! Marks the files that an installation writes, so that a later one can tell them from the user's.
//!
//! A seal is a checksum of the file's name and contents, inside the file. A copy under another name
//! and an edit both break it.

/// Stands where the seal is to go. To XML it is a comment.
pub(crate) const BLANK: &str = "<!--seal 0000000000000000-->";
const OPENING: &[u8] = b"<!--seal ";

/// The file with its seal made anew. `None` if it has no place for one.
pub(crate) fn sealed(name: &str, file: &[u8]) -> Option<Vec<u8>> {
    let start = file.windows(BLANK.len()).rposition(|part| part.starts_with(OPENING))?;
    let (before, after) = (&file[..start], &file[start + BLANK.len()..]);
    // FNV-1a, since the standard library's hash may change from one Rust to the next.
    let step = |sum: u64, byte: u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    let sum =
        [name.as_bytes(), before, after].concat().into_iter().fold(0xCBF2_9CE4_8422_2325, step);
    Some([before, OPENING, format!("{sum:016x}-->").as_bytes(), after].concat())
}
