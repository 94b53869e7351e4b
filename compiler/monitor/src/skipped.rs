//! Keeps count of the events that were passed over, since a misspelt tag may hide among them.

use std::collections::BTreeMap;

use rac_grammar::{closest, quote_label};
use serde::Serialize;

use crate::entry::{LogError, LogPlace};
use crate::options::{Mapping, choices};

/// Bounds the memory for a log whose every event has a tag of its own.
const MAX_TAGS: usize = 256;

/// The events with tags that the automaton lacks.
#[derive(Debug, Default, Serialize)]
pub struct Skipped {
    pub events: u64,
    /// Those that look misspelt come first, and then the commonest.
    pub tags: Vec<SkippedTag>,
}

#[derive(Debug, Serialize)]
pub struct SkippedTag {
    /// In source syntax, as is `resembles`.
    pub tag: String,
    pub events: u64,
    /// Where it first comes.
    #[serde(flatten)]
    pub place: LogPlace,
    /// A tag of the automaton that is spelled nearly so.
    pub resembles: Option<String>,
}

#[derive(Default)]
pub(crate) struct Skipping {
    events: u64,
    tags: BTreeMap<String, (u64, LogPlace)>,
}

impl Skipping {
    pub fn add(&mut self, tag: &str, place: impl FnOnce() -> LogPlace) {
        let tag = &tag[..tag.floor_char_boundary(200)];
        self.events += 1;
        if let Some((events, _)) = self.tags.get_mut(tag) {
            *events += 1;
        } else if self.tags.len() < MAX_TAGS {
            self.tags.insert(tag.into(), (1, place()));
        }
    }

    /// The error for a log that gave no letter, unless it had no events at all.
    pub fn of_everything(&self, mapping: &Mapping) -> Option<LogError> {
        let place = self.tags.values().map(|&(_, place)| place).min()?;
        let message = format!(
            "every event was skipped, so nothing was checked; {}, and {}",
            choices("the log's tags", &Vec::from_iter(self.tags.keys())),
            choices(&format!("those of {}", mapping.automaton.name), &Vec::from_iter(mapping.tags()))
        );
        Some(LogError::Malformed { place, message })
    }

    pub fn finish(self, mapping: &Mapping) -> Skipped {
        let mut tags = Vec::from_iter(self.tags.iter().map(|(tag, &(events, place))| SkippedTag {
            tag: quote_label(tag).into(),
            events,
            place,
            resembles: closest(tag, mapping.tags()).map(|likely| quote_label(likely).into()),
        }));
        tags.sort_by_key(|tag| (tag.resembles.is_none(), u64::MAX - tag.events, tag.place));
        Skipped { events: self.events, tags }
    }
}
