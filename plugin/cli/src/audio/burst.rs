//! Compressed sound that poses as plain samples, as on S/PDIF and on DTS discs. Played as those, it
//! is noise at full scale.

/// The name of the format, if these little-endian samples hold two of its frames. One could be chance.
pub fn find(bytes: &[u8], width: usize) -> Option<&'static str> {
    if width < 2 {
        return None;
    }
    // The top 16 bits of a sample.
    let word = |index: usize| {
        u16::from_le_bytes([bytes[(index + 1) * width - 2], bytes[(index + 1) * width - 1]])
    };
    let mut names = (0..(bytes.len() / width).saturating_sub(2)).filter_map(|index| {
        let first = word(index);
        if !matches!(first, 0xF872 | 0x72F8 | 0x6F87 | 0x96F8 | 0x1FFF | 0xFF1F | 0x7FFE | 0xFE7F) {
            return None;
        }
        let words = [first, word(index + 1), word(index + 2)];
        name(words).or_else(|| name(words.map(u16::swap_bytes)))
    });
    let first = names.next()?;
    names.next().map(|second| if first == UNNAMED { second } else { first })
}

const UNNAMED: &str = "compressed audio (SMPTE 337)";

/// The format whose frames start with these words.
fn name(words: [u16; 3]) -> Option<&'static str> {
    Some(match words {
        // IEC 61937 and SMPTE 337 mark a burst in 16, 20 or 24 bits, and then give its type.
        [0xF872, 0x4E1F, kind] | [0x6F87, 0x54E1, kind] | [0x96F8, 0xA54E, kind] => {
            match kind & 0x1F {
                1 | 16 | 21 => "AC-3",
                11..=13 | 17 => "DTS",
                28 => "Dolby E",
                _ => UNNAMED,
            }
        }
        // Bare frames, with 14 or 16 bits in each word.
        [0x1FFF, 0xE800, 0x07F0..=0x07FF] | [0x7FFE, 0x8001, 0xFC00..=0xFDFF] => "DTS",
        _ => return None,
    })
}
