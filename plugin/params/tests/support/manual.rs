//! Holds the guide to what the tests measure.

pub const GUIDE: &str = include_str!("../../../../docs/guide.md");

/// Line breaks do not matter, and a minus sign counts as a hyphen.
#[track_caller]
pub fn assert_says(claim: &str) {
    let guide = GUIDE.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(guide.replace('−', "-").contains(claim), "docs/guide.md should say: {claim}");
}
