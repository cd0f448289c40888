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
    let sum = checksum(&[name.as_bytes(), before, after]);
    Some([before, OPENING, format!("{sum:016x}-->").as_bytes(), after].concat())
}

/// Whether a file is as an installation wrote it, under the same name.
pub(crate) fn is_installed(name: &str, file: &[u8]) -> bool {
    UNSEALED.contains(&checksum(&[name.as_bytes(), file]))
        || sealed(name, file).is_some_and(|sealed| sealed == file)
}

/// FNV-1a, since the standard library's hash may change from one Rust to the next.
fn checksum(parts: &[&[u8]]) -> u64 {
    let step = |sum: u64, byte: u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    parts.concat().into_iter().fold(0xCBF2_9CE4_8422_2325, step)
}

/// Version 0.1.0 sealed nothing. This is the [`checksum`] of each name and file that it installed.
#[rustfmt::skip]
const UNSEALED: [u64; 26] = [
    0x5623_B793_6720_03CF, 0x1F49_50BA_759A_203B, 0x72C8_2913_FD15_C9D2, 0x04BE_A21A_C749_4F5B,
    0x7C5D_18BE_A168_4E2C, 0xA8FD_4B51_DA8B_FAD4, 0xB9D6_3E86_B30F_5A4A, 0x6111_2AE5_58E3_8906,
    0x0542_ACFF_3F70_FBC5, 0x1B3F_C927_9438_CA82, 0xADC8_AAD1_CE78_6EA8, 0x500A_20E9_4C4C_2844,
    0xB9ED_66BD_C297_FB8B, 0x71F4_4832_FE75_EF8D, 0xB4D3_7124_1722_7F27, 0xEF87_F8EE_E136_ADDF,
    0xA518_FFA9_2767_650F, 0x25EF_41DA_C5E3_7EB6, 0x5972_6611_1FD5_D032, 0x18CE_D24B_30BB_DF64,
    0xAE2F_56B9_6129_F42E, 0x357F_FBF3_8D41_E1ED, 0xAF13_837C_0803_E2B5, 0xEC31_D214_2C0C_35C7,
    0x95F5_F2E0_A5B7_D785, 0x44B9_1BDC_1AFA_1298,
];
