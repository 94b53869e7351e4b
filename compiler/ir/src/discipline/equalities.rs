//! Conjunctions of equalities and disequalities between values, with undo.
//!
//! Every constraint is a Horn clause. So a conjunction that raises no conflict has a model: the one that gives
//! each class of equal values, except that of [`EMPTY`], a name of its own.

/// A name or `#`.
pub type Value = usize;

pub const EMPTY: Value = 0;

/// The constraints have no model. They are meaningless until the next [`Equalities::undo`].
pub struct Conflict;

/// How many registers hold a value, and how many may. This states "in no other register" in constant space.
#[derive(Clone, Copy)]
pub struct Holders {
    pub count: usize,
    pub limit: usize,
}

/// The places of a value in a letter or a frame. This states "not an earlier name" in constant space.
#[derive(Clone, Copy)]
pub struct Places {
    first: usize,
    /// The value has no place before this one.
    not_before: Option<usize>,
}

impl Places {
    pub fn at(place: usize, is_first: bool) -> Self {
        Self { first: place, not_before: is_first.then_some(place) }
    }

    /// Whether some test says that the value is none of the names before it.
    pub fn is_first(self) -> bool {
        self.not_before.is_some()
    }
}

/// What is known of a class of equal values.
#[derive(Clone, Copy)]
pub struct Facts {
    pub empty: bool,
    pub filled: bool,
    pub constant: bool,
    pub in_history: bool,
    pub fresh: bool,
    /// Before the transition.
    pub before: Holders,
    /// After the assignments, as the stack clause sees them.
    pub after: Holders,
    pub in_letter: Places,
    pub in_frame: Places,
}

impl Facts {
    pub const NONE: Self = {
        let holders = Holders { count: 0, limit: usize::MAX };
        let places = Places { first: usize::MAX, not_before: None };
        Self {
            empty: false,
            filled: false,
            constant: false,
            in_history: false,
            fresh: false,
            before: holders,
            after: holders,
            in_letter: places,
            in_frame: places,
        }
    };

    fn join(&self, other: &Self) -> Result<Self, Conflict> {
        let holders =
            |a: Holders, b: Holders| Holders { count: a.count + b.count, limit: a.limit.min(b.limit) };
        let places = |a: Places, b: Places| Places {
            first: a.first.min(b.first),
            not_before: a.not_before.max(b.not_before),
        };
        let joined = Self {
            empty: self.empty || other.empty,
            filled: self.filled || other.filled,
            constant: self.constant || other.constant,
            in_history: self.in_history || other.in_history,
            fresh: self.fresh || other.fresh,
            before: holders(self.before, other.before),
            after: holders(self.after, other.after),
            in_letter: places(self.in_letter, other.in_letter),
            in_frame: places(self.in_frame, other.in_frame),
        };
        let conflict = (self.constant && other.constant)
            || (joined.empty && joined.filled)
            || (joined.fresh && joined.in_history)
            || [joined.before, joined.after].iter().any(|holders| holders.count > holders.limit)
            || [joined.in_letter, joined.in_frame]
                .iter()
                .any(|places| Some(places.first) < places.not_before);
        if conflict { Err(Conflict) } else { Ok(joined) }
    }
}

struct UnionFindEntry {
    parent: Value,
    /// The values and disequalities of the class: the lighter class is the one that a merge walks.
    weight: usize,
    facts: Facts,
}

enum Change {
    Merged { child: Value, root: Value, facts: Facts, weight: usize, differences: usize },
    Parted(Value, Value),
}

/// Union-find without path compression, so that changes can be undone.
#[derive(Default)]
pub struct Equalities {
    nodes: Vec<UnionFindEntry>,
    /// For each root, values outside its class. It outlives `nodes` to keep its allocations.
    differences: Vec<Vec<Value>>,
    trail: Vec<Change>,
    /// Two registers are equal only if both are empty.
    single: bool,
    /// The work since the last reset.
    pub steps: u64,
}

impl Equalities {
    /// Forgets every value but [`EMPTY`].
    pub fn reset(&mut self, single: bool) {
        self.nodes.clear();
        self.trail.clear();
        (self.single, self.steps) = (single, 0);
        self.add(Facts { empty: true, ..Facts::NONE });
    }

    pub fn add(&mut self, facts: Facts) -> Value {
        let value = self.nodes.len();
        self.nodes.push(UnionFindEntry { parent: value, weight: 1, facts });
        match self.differences.get_mut(value) {
            Some(stale) => stale.clear(),
            None => self.differences.push(Vec::new()),
        }
        value
    }

    /// Notes that an assignment copies `value`, which must not have been merged yet.
    pub fn add_holder(&mut self, value: Value) {
        self.nodes[value].facts.after.count += 1;
    }

    pub fn root(&self, mut value: Value) -> Value {
        while self.nodes[value].parent != value {
            value = self.nodes[value].parent;
        }
        value
    }

    pub fn facts(&self, value: Value) -> &Facts {
        &self.nodes[self.root(value)].facts
    }

    pub fn equate(&mut self, a: Value, b: Value) -> Result<(), Conflict> {
        self.steps += 1;
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return Ok(());
        }
        let (child, root) = if self.nodes[a].weight < self.nodes[b].weight { (a, b) } else { (b, a) };
        let joined = self.nodes[a].facts.join(&self.nodes[b].facts)?;
        self.steps += self.differences[child].len() as u64;
        if self.differences[child].iter().any(|&other| self.root(other) == root) {
            return Err(Conflict);
        }
        let UnionFindEntry { facts, weight, .. } = self.nodes[root];
        self.trail.push(Change::Merged {
            child,
            root,
            facts,
            weight,
            differences: self.differences[root].len(),
        });
        self.nodes[root] =
            UnionFindEntry { parent: root, weight: weight + self.nodes[child].weight, facts: joined };
        self.nodes[child].parent = root;
        let moved = std::mem::take(&mut self.differences[child]);
        self.differences[root].extend(&moved);
        self.differences[child] = moved;
        if self.single && joined.before.count > 1 { self.equate(root, EMPTY) } else { Ok(()) }
    }

    pub fn part(&mut self, a: Value, b: Value) -> Result<(), Conflict> {
        self.steps += 1;
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return Err(Conflict);
        }
        for (root, other) in [(a, b), (b, a)] {
            self.differences[root].push(other);
            self.nodes[root].weight += 1;
        }
        self.trail.push(Change::Parted(a, b));
        Ok(())
    }

    /// Whether `a` and `b` are equal, if every model agrees on it.
    pub fn compare(&mut self, a: Value, b: Value) -> Option<bool> {
        self.steps += 1;
        if self.root(a) == self.root(b) {
            return Some(true);
        }
        let mark = self.mark();
        let possible = self.equate(a, b).is_ok();
        self.undo(mark);
        if possible { None } else { Some(false) }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Drops the constraints made since `mark`.
    pub fn undo(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::Merged { child, root, facts, weight, differences } => {
                    self.nodes[child].parent = child;
                    self.nodes[root] = UnionFindEntry { parent: root, weight, facts };
                    self.differences[root].truncate(differences);
                }
                Change::Parted(a, b) => {
                    for root in [a, b] {
                        self.differences[root].pop();
                        self.nodes[root].weight -= 1;
                    }
                }
            }
        }
    }
}
