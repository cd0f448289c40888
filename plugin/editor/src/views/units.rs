//! Numbers as the views write them.

/// A number to about four digits, without trailing zeros.
pub(super) fn short(number: f64) -> String {
    let decimals = (3.0 - number.abs().log10().floor()).clamp(1.0, 4.0) as usize;
    format!("{number:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub(super) fn hertz(hz: f64) -> String {
    match hz {
        1e6.. => format!("{} MHz", short(hz / 1e6)),
        1e3.. => format!("{} kHz", short(hz / 1e3)),
        _ => format!("{} Hz", short(hz)),
    }
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        1e-3.. => format!("{} ms", short((seconds * 1e5).round() / 100.0)),
        _ => format!("{} µs", short((seconds * 1e8).round() / 100.0)),
    }
}

/// A share of full scale with its sign.
pub(super) fn percent(share: f64) -> String {
    let (sign, size) = (if share < 0.0 { "−" } else { "+" }, share.abs() * 100.0);
    match size {
        1.0.. => format!("{sign}{size:.1} %"),
        0.0005.. => format!("{sign}{size:.3} %"),
        _ => "0 %".to_owned(),
    }
}

/// A number to one decimal, with a true minus sign and no sign on zero.
pub(super) fn tenths(number: f32) -> String {
    format!("{:.1}", (number * 10.0).round() / 10.0 + 0.0).replace('-', "−")
}

/// A number to one decimal, with its sign even if that is a plus.
pub(super) fn signed_tenths(number: f32) -> String {
    format!("{}{}", if number >= 0.05 { "+" } else { "" }, tenths(number))
}
