//! Numbers and labels, read as people type them.

/// What a typed number stands for.
#[derive(Clone, Copy)]
pub(super) enum Reading {
    Sure(f64),
    /// A text such as `8,000`, whose comma may mark decimals or thousands.
    Either(f64, f64),
}

/// Reads a number in `unit`, which the text may leave out. An empty unit is a factor, as in `8x`.
pub(super) fn number(text: &str, unit: &str) -> Option<Reading> {
    // Word processors turn a hyphen into a minus sign or a dash.
    let text = text.trim().to_lowercase().replace(['−', '–'], "-");
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || "%×".contains(c));
    let (digits, multiplier) = match (&text[digits.len()..], unit) {
        ("", "") => (digits.strip_prefix(['x', '×']).unwrap_or(digits), 1.0),
        ("k" | "khz", "Hz") | ("s", "ms") => (digits, 1000.0),
        ("", _) | ("x" | "×", "") | ("bit", "bits") | ("dbfs" | "dbtp", "dB") => (digits, 1.0),
        (written, _) if written.eq_ignore_ascii_case(unit) => (digits, 1.0),
        _ => return None,
    };
    let read = |decimal_mark: char| {
        let plain = without_groups(digits.trim(), decimal_mark)?;
        Some(plain.parse::<f64>().ok()? * multiplier).filter(|number| number.is_finite())
    };
    // A full stop marks thousands only where a decimal comma follows it.
    let with_comma = digits.contains(',').then(|| read(',')).flatten();
    match (with_comma, read('.')) {
        (Some(decimal), Some(thousands)) => Some(Reading::Either(decimal, thousands)),
        (one, other) => one.or(other).map(Reading::Sure),
    }
}

/// A number in Rust's spelling. `None` if its separators do not mark off groups of thousands.
fn without_groups(text: &str, decimal_mark: char) -> Option<String> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let sign = &text[..text.len() - unsigned.len()];
    let (whole, fraction) = match unsigned.split_once(decimal_mark) {
        Some((whole, fraction)) => (whole, format!(".{fraction}")),
        None => (unsigned, String::new()),
    };
    let is_separator = |c: char| c.is_whitespace() || ",.'’".contains(c);
    let groups: Vec<&str> = whole.split(is_separator).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
        && groups.concat().bytes().all(|byte| byte.is_ascii_digit());
    (groups.len() == 1 || is_grouped).then(|| format!("{sign}{}{fraction}", groups.concat()))
}

/// A text without what people vary: letter case, spaces, dashes, underscores and full stops.
pub(crate) fn fold(text: &str) -> String {
    let kept = text.chars().filter(|c| !c.is_whitespace() && !"-_.".contains(*c));
    kept.flat_map(char::to_lowercase).collect()
}

/// The index of the label that a text names, in full or by a usual short form.
pub(super) fn choose(labels: &[&str], text: &str) -> Option<usize> {
    let text = text.trim();
    // Folding would read "-2" as Fig. 2 and "1/8." as a plain eighth.
    if text.starts_with(['-', '.']) {
        return None;
    }
    let text = match text.strip_suffix('.') {
        Some(note) if note.contains('/') => fold(note) + "dotted",
        _ => fold(text),
    };
    labels.iter().position(|label| {
        let label = fold(label);
        let short: &[&str] = match label.as_str() {
            "on" => &["true", "yes", "1"],
            "off" => &["false", "no", "0"],
            _ => &[],
        };
        text == label
            || short.contains(&text.as_str())
            || label
                .strip_prefix("fig")
                .is_some_and(|figure| text == figure || text == format!("figure{figure}"))
            || text == label.replace("dotted", "d").replace("triplet", "t")
    })
}
