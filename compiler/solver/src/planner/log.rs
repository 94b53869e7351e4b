//! Gathers how far the engines got, for a claim that stays unknown.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rac_budget::Exhausted;
use rac_ir::{Arena, Progress, Unknown};

#[derive(Default)]
pub(super) struct Log(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    /// The furthest of each engine that was cut short.
    progress: Vec<Progress>,
    /// A method that is exact for deterministic automata has ended without a verdict.
    inconclusive: bool,
}

impl Log {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn record(&self, progress: Progress) {
        let all = &mut self.entries().progress;
        match all
            .iter_mut()
            .find(|known| (known.engine, known.distinct_names) == (progress.engine, progress.distinct_names))
        {
            Some(known) if known.explored < progress.explored => *known = progress,
            Some(_) => {}
            None => all.extend((progress.explored > 0).then_some(progress)),
        }
    }

    pub fn note_inconclusive(&self, inconclusive: bool) {
        self.entries().inconclusive |= inconclusive;
    }

    /// Takes in the logs of claims that must all hold. Only the depth that each has reached counts for the whole.
    pub fn absorb(&self, parts: impl Iterator<Item = Log>) {
        let parts: Vec<Entries> = parts.map(|part| std::mem::take(&mut *part.entries())).collect();
        let depths = [false, true].map(|distinct_names| {
            let counts = |each: &&Progress| distinct_names || !each.distinct_names;
            parts
                .iter()
                .map(|part| part.progress.iter().filter(counts).filter_map(|each| each.depth).max())
                .min()
                .flatten()
        });
        for part in parts {
            self.note_inconclusive(part.inconclusive);
            for each in part.progress {
                self.record(Progress {
                    depth: each.depth.and(depths[usize::from(each.distinct_names)]),
                    ..each
                });
            }
        }
    }

    pub fn unknown(&self, arena: &Arena, limit: Exhausted) -> Unknown {
        let Entries { mut progress, inconclusive } = std::mem::take(&mut *self.entries());
        if progress.is_empty() || limit == Exhausted::Cancelled {
            return limit.into();
        }
        progress.sort_by_key(|each| each.engine);
        let obstacle = match (arena.uses_stack() && arena.uses_fresh(), arena.is_about_languages()) {
            (true, _) => "no procedure here is exact for a stack together with `fresh`",
            (false, true) => "inclusion in the language of a nondeterministic automaton is undecidable",
            (false, false) => "with a stack and nondeterminism the claim is undecidable",
        };
        Unknown::Open { limit, obstacle: inconclusive.then_some(obstacle), progress }
    }
}
