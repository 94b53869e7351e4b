//! The tags that join the parts of a system, as lines to draw.

use std::collections::BTreeMap;

use rac_formats::source::ranges;
use rac_grammar::quote_label;
use rac_ir::{Automaton, System};

/// The most runs of tags in one label.
const MAX_LISTED: usize = 4;

pub(super) struct Joint {
    /// Indices of parts, or their number for the outside. Names travel from the first, if any do.
    pub ends: [usize; 2],
    pub label: String,
    pub is_hidden: bool,
}

/// A tag runs from a part that says a name on it to each other part that has it, and to the outside unless it is
/// hidden. Tags with the same ends share a line.
pub(super) fn joints(whole: &Automaton, system: &System) -> Vec<Joint> {
    let outside = system.assembly.parts.len();
    let mut lines = BTreeMap::<([usize; 2], bool), Vec<String>>::new();
    for channel in &system.channels {
        let (name, is_hidden) = (quote_label(&channel.tag.name), channel.outer.is_empty());
        let source = channel.speaker.unwrap_or(channel.parts[0]) as usize;
        let others = channel
            .parts
            .iter()
            .map(|&part| part as usize)
            .filter(|&part| part != source || (is_hidden && channel.parts.len() == 1));
        others
            .for_each(|other| lines.entry(([source, other], is_hidden)).or_default().push(name.to_string()));
        let ends = if channel.speaker.is_none() && channel.tag.arity > 0 {
            [outside, source]
        } else {
            [source, outside]
        };
        let shown = channel.outer.iter().map(|tag| quote_label(&whole.tags[tag.index()].name).into_owned());
        shown.for_each(|tag| lines.entry((ends, false)).or_default().push(tag));
    }
    let joint = |((ends, is_hidden), mut tags): (_, Vec<String>)| {
        // The sort is stable, so each family of indices stays in its order.
        tags.sort_by(|a, b| a.split('[').next().cmp(&b.split('[').next()));
        let mut runs = ranges(tags);
        if runs.len() > MAX_LISTED {
            runs.splice(MAX_LISTED.., ["…".into()]);
        }
        Joint { ends, label: runs.join(", "), is_hidden }
    };
    lines.into_iter().map(joint).collect()
}
