//! Tags that two parts of a system spell nearly alike, so that they never meet.

use indexmap::IndexMap;
use rac_grammar::quote_label;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Speller;
use super::lexicon::{Lexicon, Suspicion};
use crate::names::stem;
use crate::report::Report;
use crate::{Code, Diagnostic, Instance};

impl Speller<'_, '_> {
    pub(super) fn tags_across_parts(&self, report: &mut Report) {
        let instances = self.program.expansions.values().flatten().map(|expansion| &expansion.instance);
        instances
            .filter(|instance| instance.location.file == self.file)
            .for_each(|instance| self.parts_of(instance, report));
    }

    fn parts_of(&self, instance: &Instance, report: &mut Report) {
        let Some(system) = instance.automaton.system() else { return };
        // For each tag without its indices, the parts that have it and whether any two meet on it.
        let mut owners = IndexMap::<&str, (Vec<u32>, bool), FxBuildHasher>::default();
        for channel in &system.channels {
            let (parts, meet) = owners.entry(stem(&channel.tag.name)).or_default();
            parts.extend(&channel.parts);
            *meet |= channel.parts.len() > 1;
        }
        let (lexicon, mut told) = (Lexicon::new(owners.keys().copied()), FxHashSet::default());
        for (&tag, (parts, _)) in owners.iter().rev().filter(|(_, (_, meet))| !meet) {
            if !self.may_look_up(report) || told.contains(tag) {
                continue;
            }
            let suspicion = |meant: &str| {
                if owners[meant].0.contains(&parts[0]) { Suspicion::Slight } else { Suspicion::Strong }
            };
            let Some(meant) = lexicon.meant_by(tag, suspicion) else { continue };
            let Some(&other) = owners[meant].0.iter().find(|other| !parts.contains(other)) else { continue };
            told.insert(meant);
            let [owner, rival] =
                [parts[0], other].map(|part| quote_label(&system.assembly.parts[part as usize].name));
            let [tag, meant] = [tag, meant].map(quote_label);
            let message = format!("the part `{owner}` has the tag `{tag}`, but `{rival}` has `{meant}`");
            let warning =
                Diagnostic::new(Code::SimilarPorts, instance.origins.part(parts[0] as usize), message)
                    .caption(format!("it takes `{tag}` alone"))
                    .label(instance.origins.part(other as usize), format!("`{meant}` is a tag of this part"))
                    .help(format!("if they are to meet, correct one, or add `rename {tag} as {meant}`"));
            report.add(warning);
        }
    }
}
