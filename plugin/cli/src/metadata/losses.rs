//! What was left out of an output, and why.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::tags::MAX_ENTRIES;
use crate::writer::Container;

/// One warning names no more than this many, and cuts each name to this many characters.
const MAX_NAMES: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    NoPlace,
    Unread,
    NotUtf8,
    Damaged,
    MayBeMeasured,
    Differs,
    OldRate,
    TooLarge,
    TooMany,
    FollowsStream,
}

#[derive(Default)]
pub struct Losses(BTreeMap<Cause, Vec<String>>);

impl Losses {
    /// The `name` must read well after "its".
    pub fn add(&mut self, cause: Cause, name: impl Display) {
        let names = self.0.entry(cause).or_default();
        if names.len() <= MAX_NAMES {
            let name = name.to_string().chars().take(MAX_NAMES).collect();
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }

    /// One warning for each cause.
    pub fn warnings(self, container: Container) -> Vec<String> {
        let warning = |(cause, mut names): (Cause, Vec<String>)| {
            if let Some(last) = names.get_mut(MAX_NAMES) {
                *last = "and more".to_owned();
            }
            let reason = match cause {
                Cause::NoPlace => &format!("for which {container} has no place"),
                Cause::Unread => "which this command cannot carry over",
                Cause::NotUtf8 => "whose text is not UTF-8",
                Cause::Damaged => "which could not be read",
                Cause::MayBeMeasured => "which cannot be parsed and may describe the old sound",
                Cause::Differs => "since another of its tags gives a different value",
                Cause::OldRate => "whose positions hold only at the old rate",
                Cause::TooLarge => "past FLAC's limit of 16 MB for a block",
                Cause::TooMany => &format!("past the limit of {MAX_ENTRIES} tags"),
                Cause::FollowsStream => "which cannot follow a stream; name a file to keep them",
            };
            format!("left out its {}, {reason}", names.join(", "))
        };
        self.0.into_iter().map(warning).collect()
    }
}
