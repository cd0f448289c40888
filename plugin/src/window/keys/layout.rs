//! Which letter a key has on X11. With Ctrl held, the framework names a key by its place on a US
//! keyboard, and drops it if that place has no letter or digit.

use egui::Key;

/// The rows of a US keyboard, each with the code of its first key.
const US_ROWS: [(u8, &str); 3] = [(24, "QWERTYUIOP"), (38, "ASDFGHJKL"), (52, "ZXCVBNM")];
/// The symbols of alphabets other than the Latin, from Arabic to Thai, in X11's `keysymdef.h`.
const OTHER_ALPHABETS: [std::ops::Range<u32>; 2] = [0x500..0xE00, 0x100_0370..0x100_1E00];

fn us_letters() -> impl Iterator<Item = (u8, Key)> {
    let places = US_ROWS.into_iter().flat_map(|(first, row)| (first..).zip(row.bytes()));
    places.filter_map(|(code, letter)| Some((code, latin(letter.into())?)))
}

/// The letter that a US keyboard has on a key.
pub(super) fn us_letter(code: u8) -> Option<Key> {
    us_letters().find(|&(own, _)| own == code).map(|(_, letter)| letter)
}

/// The key on which a US keyboard has a letter.
pub(super) fn us_code(letter: Key) -> Option<u8> {
    us_letters().find(|&(_, own)| own == letter).map(|(code, _)| code)
}

fn latin(symbol: u32) -> Option<Key> {
    let letter = char::from_u32(symbol).filter(char::is_ascii_alphabetic)?;
    Key::from_name(letter.encode_utf8(&mut [0; 4]))
}

/// The letter that a key has in shortcuts. Keyboards of other alphabets have a US keyboard's
/// letters printed beside their own.
pub(super) fn letter(code: u8, symbol: u32) -> Option<Key> {
    match OTHER_ALPHABETS.iter().any(|alphabet| alphabet.contains(&symbol)) {
        true => us_letter(code),
        false => latin(symbol),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortcut_follows_the_letter_on_the_key() {
        const CYRILLIC_YA: u32 = 0x6D1;
        let code = |letter| us_code(letter).unwrap();
        assert_eq!(letter(code(Key::Y), 'z'.into()), Some(Key::Z), "German");
        assert_eq!(letter(code(Key::Q), 'a'.into()), Some(Key::A), "French");
        assert_eq!(letter(code(Key::Z), ';'.into()), None, "Dvorak");
        assert_eq!(letter(code(Key::Z), 'à'.into()), None, "BÉPO");
        assert_eq!(letter(code(Key::Z), CYRILLIC_YA), Some(Key::Z), "Russian");
    }
}
