//! Recognises a problem that has been met before, wherever it is written.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};
use std::mem::discriminant;
use std::sync::{Arc, LazyLock};

use rac_frontend::Check;
use rac_ir::{Claim, Problem, Process};

/// 128 bits of a randomly keyed hash of all that a verdict depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key([u64; 2]);

impl Key {
    /// An automaton is hashed once, however many checks use it.
    pub fn of_each(checks: &[Check]) -> Vec<Key> {
        let mut automata = HashMap::new();
        let key = |check: &Check| {
            let Problem { claim, history } = &check.problem;
            let sides = claim.processes().map(|Process { automaton, start }| {
                (*automata.entry(Arc::as_ptr(automaton)).or_insert_with(|| Key::of(automaton)), start)
            });
            let (relation, word) = match claim {
                Claim::Related { relation, left: _, right: _ } => (Some(relation), None),
                Claim::Accepts(_, word) => (None, Some(word)),
                Claim::Empty(_)
                | Claim::Deterministic(_)
                | Claim::DeadlockFree(_)
                | Claim::LivelockFree(_) => (None, None),
            };
            Key::of(&(check.negated, discriminant(claim), relation, word, sides, history))
        };
        checks.iter().map(key).collect()
    }

    fn of(value: &impl Hash) -> Key {
        static HASHERS: LazyLock<[RandomState; 2]> = LazyLock::new(Default::default);
        let mut bytes = Bytes(Vec::new());
        value.hash(&mut bytes);
        Key(HASHERS.each_ref().map(|hasher| hasher.hash_one(&bytes.0)))
    }
}

/// Gathers what a value hashes, so that the value is walked once for both halves.
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("only the bytes are used")
    }
}
