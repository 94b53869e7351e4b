//! The game on equality patterns with its pairs listed one by one: a symbolic simulation, as in the paper's
//! Definition 4.4. It serves where only one side attacks, and so nothing follows by symmetry or transitivity.

use crate::patterns::{self, Listed};
use crate::task::{Finding, Task};

pub(super) fn solve(task: &mut Task) -> Finding {
    patterns::solve::<Listed>(task).map(Some)
}
