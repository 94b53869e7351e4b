//! The diagnostics of one compilation, and the work that it may still do.

use rac_budget::Cancellation;
use rac_ir::MAX_EXPANDED_BYTES;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::{BYTES_PER_STEP, MAX_DIAGNOSTICS, MAX_STEPS};
use crate::{Code, Diagnostic, Location};

/// The candidates that all searches for a likely spelling may look at together.
const MAX_SPELLINGS_COMPARED: usize = 2_000_000;

/// Something could not be compiled, and the reason has been reported.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failed;

pub(crate) type Fallible<T = ()> = Result<T, Failed>;

#[derive(Default)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
    /// Expansion meets one mistake in every iteration and instance. Only the first is told.
    reported: FxHashSet<(Location, Code)>,
    counts: FxHashMap<Code, usize>,
    steps: u64,
    bytes: usize,
    spellings_compared: usize,
    exhausted: bool,
    cancellation: Cancellation,
}

impl Report {
    /// Cancellation stops the work as a limit does, and leaves diagnostics that mean nothing.
    pub fn new(cancellation: Cancellation) -> Self {
        Self { cancellation, ..Self::default() }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.is_cancelled()
    }

    pub fn has(&self, code: Code, location: Location) -> bool {
        self.reported.contains(&(location, code))
    }

    /// Keeps `code` from being told at `location`, because a diagnostic around it says it better.
    pub fn cover(&mut self, code: Code, location: Location) {
        self.reported.insert((location, code));
    }

    /// Whether another diagnostic with this code would be shown.
    pub fn wants(&self, code: Code) -> bool {
        self.counts.get(&code).is_none_or(|&count| count < MAX_DIAGNOSTICS)
    }

    pub fn add(&mut self, mut diagnostic: Diagnostic) -> Failed {
        const STEPS_TO_DESCRIBE: u64 = 50;
        // Messages quote names, which may be of any length.
        let labels = diagnostic.labels.iter().map(|label| &label.message);
        let texts = labels.chain([&diagnostic.message]).chain(&diagnostic.notes).chain(&diagnostic.help);
        let length: usize = texts.map(String::len).sum();
        self.steps += STEPS_TO_DESCRIBE + (4 * length / BYTES_PER_STEP) as u64;
        if self.reported.insert((diagnostic.location, diagnostic.code)) {
            self.bytes = self.bytes.saturating_add(4 * length);
            let count = self.counts.entry(diagnostic.code).or_default();
            *count += 1;
            if *count == MAX_DIAGNOSTICS {
                diagnostic =
                    diagnostic.note(format!("only the first {MAX_DIAGNOSTICS} of this kind are shown"));
            }
            self.diagnostics.extend((*count <= MAX_DIAGNOSTICS).then_some(diagnostic));
        }
        Failed
    }

    #[inline]
    pub fn spend(&mut self, steps: usize, bytes: usize, location: Location) -> Fallible {
        self.steps += steps as u64;
        self.bytes = self.bytes.saturating_add(bytes);
        let may_go_on = self.steps <= MAX_STEPS && self.bytes <= MAX_EXPANDED_BYTES && !self.is_cancelled();
        if may_go_on { Ok(()) } else { Err(self.exhaust(location)) }
    }

    #[cold]
    fn exhaust(&mut self, location: Location) -> Failed {
        if std::mem::replace(&mut self.exhausted, true) {
            return Failed;
        }
        self.counts.remove(&Code::Limit);
        let message = match self.bytes > MAX_EXPANDED_BYTES {
            true => {
                format!("the expanded automata and checks need more than {} MiB", MAX_EXPANDED_BYTES >> 20)
            }
            false => format!("expanding this file takes more than {MAX_STEPS} steps"),
        };
        let error = Diagnostic::new(Code::Limit, location, message).caption("the limit was reached here");
        self.add(error.help("use smaller parameters, or move some checks to another file"))
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// The likely meaning of a misspelt `word`.
    pub fn suggest<'a>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let allowance = MAX_SPELLINGS_COMPARED - self.spellings_compared;
        rac_grammar::closest(
            word,
            candidates.into_iter().take(allowance).inspect(|_| self.spellings_compared += 1),
        )
    }

    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| (diagnostic.location, diagnostic.code));
        self.diagnostics
    }
}
