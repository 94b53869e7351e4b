//! A symmetry report as text for a terminal, and as Markdown for one state.

use std::fmt;
use std::sync::Arc;

use rac_explain::listed;
use rac_grammar::{counted, counted_as};
use rac_ir::StateId;

use super::{BisimilarStates, StateSymmetry, SymmetryReport, cycles};

const MAX_CLASSES: usize = 40;
const MAX_MEMBERS: usize = 8;
const MAX_GENERATORS: usize = 16;
const MAX_REGISTERS: usize = 24;
const HOVER_PATTERNS: usize = 3;
const HOVER_GENERATORS: usize = 4;
const WIDTH: usize = 96;

const LEGEND: &str = "A register matters if replacing its name with an unused one changes what can happen next. \
    The group has the ways to shuffle the names in those registers that change nothing: (a b) swaps two names, and \
    (a b c) rotates three.";
const MATCHING: &str = "The states of a class are bisimilar when the registers that matter hold the same names \
    in the order listed, or names that the group shuffles into that order.";
const PATTERNS: &str = "Braces say which pattern of a state's registers is meant. A register that they leave \
    out is empty or is not read again.";
const LONG_HISTORY: &str =
    "Because of `fresh`, this holds once more names have been seen than the registers can hold.";

impl fmt::Display for SymmetryReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = || self.classes.iter().flat_map(|class| &class.members);
        let states = members().map(|member| member.id).collect::<rustc_hash::FxHashSet<_>>().len();
        write!(f, "{} reaches {}", self.automaton, counted(states, "state"))?;
        if members().count() > states {
            write!(f, " with {} patterns of registers", members().count())?;
        }
        writeln!(f, ", in {} of bisimilarity.", counted_as(self.classes.len(), "class", "classes"))?;
        if !self.unreachable.is_empty() {
            writeln!(f, "It never reaches {}.", listed(&self.unreachable))?;
        }
        // Where some must be left out, those with no peer and no symmetry go first.
        let mut shown: Vec<_> = (1..).zip(&self.classes).collect();
        shown.sort_by_key(|(number, class)| *number > 1 && class.members.len() == 1 && class.order == "1");
        shown.truncate(MAX_CLASSES);
        shown.sort_by_key(|(number, _)| *number);
        for (number, class) in shown {
            write!(f, "\n{}", class.text(number))?;
        }
        if self.classes.len() > MAX_CLASSES {
            let rest = counted_as(self.classes.len() - MAX_CLASSES, "more class", "more classes");
            writeln!(f, "\n... and {rest}; `--format json` has all")?;
        }
        let notes = [
            (true, LEGEND),
            (self.classes.iter().any(|class| class.members.len() > 1), MATCHING),
            (members().any(|member| member.pattern.is_some()), PATTERNS),
            (self.assumes_long_history, LONG_HISTORY),
        ];
        let notes: Vec<_> = notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| *note).collect();
        write!(f, "\n{}", textwrap::fill(&notes.join(" "), WIDTH))
    }
}

impl SymmetryReport {
    /// What the report says of one state, in Markdown.
    pub fn describe_state(&self, state: StateId) -> String {
        let found: Vec<_> = (self.classes.iter())
            .flat_map(|class| class.members.iter().map(move |member| (class, member)))
            .filter(|(_, member)| member.id == state)
            .collect();
        if found.is_empty() {
            return "**Symmetry**: no run from the initial configuration reaches this state.".into();
        }
        let mut paragraphs: Vec<_> =
            found.iter().take(HOVER_PATTERNS).map(|(class, member)| class.markdown(member)).collect();
        if found.len() > HOVER_PATTERNS {
            paragraphs.push(format!("`rac symmetry` shows all {} patterns of its registers.", found.len()));
        }
        paragraphs.extend(self.assumes_long_history.then(|| LONG_HISTORY.into()));
        paragraphs.join("\n\n")
    }
}

impl BisimilarStates {
    fn text(&self, number: usize) -> String {
        let shown = &self.members[..self.members.len().min(MAX_MEMBERS)];
        let first = &shown[0];
        let mut titles: Vec<_> = shown.iter().map(StateSymmetry::title).collect();
        if self.members.len() > shown.len() {
            titles.push(format!("{} more", self.members.len() - shown.len()));
        }
        let mut lines = vec![format!("class {number}: {}", titles.join(" ~ "))];
        if shown.iter().all(|member| member.characteristic_set == first.characteristic_set) {
            lines.push(format!("  registers that matter: {}", first.registers()));
        } else {
            lines.push("  registers that matter:".into());
            lines.extend(
                shown.iter().map(|member| format!("    at {}: {}", member.title(), member.registers())),
            );
        }
        if !first.characteristic_set.is_empty() {
            let at = if lines.len() > 2 { format!(" at {}", first.title()) } else { String::new() };
            let generated = if self.permutations.is_empty() { "" } else { ", generated by" };
            lines.push(format!("  group{at}: {}{generated}", self.size()));
            lines.extend(self.generators_at(first, MAX_GENERATORS).map(|cycles| format!("    {cycles}")));
            if self.permutations.len() > MAX_GENERATORS {
                lines.push(format!("    and {} more", self.permutations.len() - MAX_GENERATORS));
            }
        }
        let options = textwrap::Options::new(WIDTH).subsequent_indent("      ").break_words(false);
        lines.iter().map(|line| textwrap::fill(line, &options) + "\n").collect()
    }

    fn markdown(&self, member: &StateSymmetry) -> String {
        let code =
            |text: String| if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") };
        let pattern =
            member.pattern.clone().map_or(String::new(), |pattern| format!(" with {}", code(pattern)));
        let mut lines = vec![format!("**Symmetry**{pattern}")];
        let peers = self.members.iter().filter(|other| !std::ptr::eq(*other, member));
        let peers: Vec<_> = peers.map(|peer| code(peer.title())).collect();
        lines.push(match peers.is_empty() {
            true => "Bisimilar to no other state".into(),
            false => format!("Bisimilar to {}, given matching names", listed(&peers)),
        });
        if member.characteristic_set.is_empty() {
            lines.push("No register matters".into());
        } else {
            lines.push(format!("Registers that matter: {}", code(member.registers())));
            let mut generators: Vec<_> = self.generators_at(member, HOVER_GENERATORS).map(code).collect();
            if self.permutations.len() > HOVER_GENERATORS {
                generators.push(format!("and {} more", self.permutations.len() - HOVER_GENERATORS));
            }
            let generated = if generators.is_empty() { "" } else { ", generated by " };
            lines.push(format!("Group: {}{generated}{}", self.size(), generators.join(", ")));
        }
        lines.join("\n- ")
    }

    fn size(&self) -> String {
        let remark = match (self.permutations.is_empty(), self.is_full) {
            (true, _) => " (no names can trade places)",
            (false, true) => " (every permutation)",
            (false, false) => "",
        };
        format!("order {}{remark}", self.order)
    }

    fn generators_at(&self, member: &StateSymmetry, most: usize) -> impl Iterator<Item = String> {
        (self.permutations.iter().take(most))
            .map(|images| cycles(images, &member.characteristic_set, |cycle| ranges(cycle).join(" ")))
    }
}

impl StateSymmetry {
    fn title(&self) -> String {
        self.pattern.as_ref().map_or(self.state.clone(), |pattern| format!("{} {{{pattern}}}", self.state))
    }

    fn registers(&self) -> String {
        let all = ranges(&self.characteristic_set);
        match all.len() {
            0 => "none".into(),
            1..=MAX_REGISTERS => all.join(", "),
            _ => {
                format!("{}, ... ({} in all)", all[..MAX_REGISTERS].join(", "), self.characteristic_set.len())
            }
        }
    }
}

/// The registers in order, with each run of four or more written as a range, such as `r[1..4]`.
pub(super) fn ranges(registers: &[Arc<str>]) -> Vec<String> {
    fn split(register: &str) -> Option<(&str, i128)> {
        let (stem, index) = register.strip_suffix(']')?.rsplit_once('[')?;
        Some((stem, index.parse::<i64>().ok()?.into()))
    }
    let follows =
        |a: &Arc<str>, b: &Arc<str>| split(a).is_some_and(|(stem, i)| split(b) == Some((stem, i + 1)));
    (registers.chunk_by(follows))
        .flat_map(|run| match split(&run[0]) {
            Some((stem, first)) if run.len() > 3 => {
                vec![format!("{stem}[{first}..{}]", first + run.len() as i128 - 1)]
            }
            _ => run.iter().map(|register| register.to_string()).collect(),
        })
        .collect()
}
