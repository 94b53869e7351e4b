//! The registers and the stack of a snapshot, for people.

use std::fmt;

use rac_explain::applied;
use rac_formats::source::ranges;
use rac_grammar::counted_as;

use super::model::{Register, Snapshot};
use super::snapshots::FEW_REGISTERS;

/// Registers that no later step needs are shown as long as the list stays this short.
const ROOM: usize = 8;
const EMPTY_RUNS: usize = 4;
const TOP_FRAMES: usize = 2;

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.parts.is_empty() {
            return f.write_str(&rac_explain::listed(&Vec::from_iter(
                self.parts.iter().map(ToString::to_string),
            )));
        }
        match self.contents().join(", ") {
            contents if contents.is_empty() => f.write_str(&self.state),
            contents => write!(f, "{} with {contents}", self.state),
        }
    }
}

impl Snapshot {
    /// Short phrases, between which a line may break.
    pub(super) fn contents(&self) -> Vec<String> {
        let mut parts = match self.registers.len() + self.unlisted {
            ..=FEW_REGISTERS => self.registers.iter().map(phrase).collect(),
            total => self.selection(total),
        };
        if self.stack_depth > 0 {
            let frames: Vec<String> =
                self.stack.iter().take(TOP_FRAMES).map(|frame| applied(&frame.tag, &frame.names)).collect();
            let deeper = self.stack_depth - frames.len();
            let rest = if deeper > 0 { format!(" and {deeper} more") } else { String::new() };
            parts.push(format!("stack from the top: {}{rest}", frames.join(" ")));
        }
        parts
    }

    /// The needed registers, and as many others as there is room for: changed ones, then filled ones.
    fn selection(&self, total: usize) -> Vec<String> {
        let filled =
            self.registers.iter().filter(|register| register.value.is_some()).count() + self.unlisted_filled;
        if filled == 0 && !self.registers.iter().any(|register| register.changed) {
            return vec![format!("all {total} registers empty")];
        }
        let mut shown: Vec<(usize, &Register)> = self
            .registers
            .iter()
            .enumerate()
            .filter(|(_, r)| r.needed || r.changed || r.value.is_some())
            .collect();
        // A column of a table makes no range, and listing its empty cells would bury the names.
        let stays_empty = |register: &Register| register.value.is_none() && !register.changed;
        if ranges(shown.iter().filter(|(_, r)| stays_empty(r)).map(|(_, r)| title(r))).len() > EMPTY_RUNS {
            shown.retain(|(_, register)| !stays_empty(register));
        }
        shown.sort_by_key(|(_, register)| (!register.needed, !register.changed, register.value.is_none()));
        let needed = |is_filled: bool| {
            shown.iter().filter(|(_, r)| r.needed && r.value.is_some() == is_filled).count()
        };
        shown.truncate(needed(true).max(ROOM) + needed(false));
        shown.sort_by_key(|(index, _)| *index);
        let (held, empty): (Vec<&Register>, Vec<&Register>) =
            shown.iter().map(|(_, register)| *register).partition(|register| register.value.is_some());
        let mut parts: Vec<String> = held.iter().copied().map(phrase).collect();
        parts.extend(
            ranges(empty.iter().map(|register| title(register))).into_iter().map(|run| run + " empty"),
        );
        parts.extend(match (filled - held.len(), total - shown.len()) {
            (0, 0) => None,
            (0, _) => Some("the rest empty".into()),
            (hidden, _) => Some(counted_as(hidden, "more holds a name", "more hold names")),
        });
        parts
    }
}

fn phrase(register: &Register) -> String {
    match &register.value {
        Some(value) => format!("{} = {value}", title(register)),
        None => format!("{} empty", title(register)),
    }
}

/// Other tools number their registers, and `1 = 'a` alone is a riddle.
fn title(Register { name, .. }: &Register) -> String {
    if name.starts_with(|c: char| c.is_ascii_digit()) { format!("reg {name}") } else { name.clone() }
}
