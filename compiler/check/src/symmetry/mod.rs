//! The symmetry of an automaton, in the names that its source uses.

mod text;

use std::collections::BTreeMap;

use std::sync::Arc;

use num_bigint::BigUint;
use rac_budget::{Budget, Meter};
use rac_explain::word;
use rac_grammar::quote_name;
use rac_ir::{Content, Process, Shape, StateId};
use serde::Serialize;

use crate::fault::contain;

/// The reachable configurations of an automaton, by bisimilarity. `Display` gives the text for people.
#[derive(Clone, Debug, Serialize)]
pub struct SymmetryReport {
    pub automaton: String,
    /// The automaton uses `fresh`, so the report holds once more names were seen than registers can hold.
    pub assumes_long_history: bool,
    /// In the order in which they are reached.
    pub classes: Vec<BisimilarStates>,
    /// The states that no run reaches.
    pub unreachable: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct BisimilarStates {
    pub members: Vec<StateSymmetry>,
    /// The order of the group, in decimal.
    pub order: String,
    /// In cycle notation, on the registers of the first member.
    pub generators: Vec<String>,
    /// Each generator as the images of the positions in a characteristic set.
    #[serde(skip)]
    permutations: Vec<Vec<u32>>,
    /// The group has every permutation.
    #[serde(skip)]
    is_full: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct StateSymmetry {
    pub state: String,
    /// Which registers are filled and which are equal, unless the state has just one pattern and no equality.
    pub pattern: Option<String>,
    /// The registers that matter. Those at one position correspond across the members of a class.
    pub characteristic_set: Vec<Arc<str>>,
    #[serde(skip)]
    id: StateId,
}

/// Works out the symmetry of all that `process` can reach, or gives the reason why it is unknown.
pub fn symmetry(process: &Process, budget: &Budget) -> Result<SymmetryReport, String> {
    let flat =
        (!process.automaton.is_listed()).then(|| rac_systems::flatten(process, &mut Meter::new(budget)));
    let flat = flat.transpose().map_err(|why| why.to_string())?.map(|flat| Process::initial(flat.automaton));
    let process = flat.as_ref().unwrap_or(process);
    let attempt = contain(|| rac_solver::symmetry(process, &mut Meter::new(budget)));
    let found = attempt?.map_err(|why| why.to_string())?;
    let automaton = &process.automaton;
    let registers: Vec<Arc<str>> = automaton.registers.iter().map(|name| word(name).into()).collect();
    let mut patterns = vec![0usize; automaton.states.len()];
    for member in found.classes.iter().flat_map(|class| &class.members) {
        patterns[member.shape.state.index()] += 1;
    }
    let describe = |member: rac_ir::ClassMember| {
        let id = member.shape.state;
        let is_plain = member.shape.registers.iter().all(|&(at, content)| content == Content::Slot(at));
        StateSymmetry {
            state: word(&automaton.states[id.index()].name),
            pattern: (patterns[id.index()] > 1 || !is_plain)
                .then(|| pattern(&member.shape, &registers, &found.constants)),
            characteristic_set: member.ray.iter().map(|&slot| registers[slot as usize].clone()).collect(),
            id,
        }
    };
    let classes = (found.classes.into_iter())
        .map(|class| {
            let members: Vec<_> = class.members.into_iter().map(describe).collect();
            let points = &members[0].characteristic_set;
            let degree = points.len() as u32;
            let order: BigUint = class.orbit_lengths.iter().product();
            let is_full = order == (1..=degree).product();
            let permutations = if is_full && degree > 2 {
                vec![[1, 0].into_iter().chain(2..degree).collect(), (1..degree).chain([0]).collect()]
            } else {
                class.generators
            };
            let generators =
                permutations.iter().map(|images| cycles(images, points, |c| c.join(" "))).collect();
            BisimilarStates { members, order: order.to_string(), generators, permutations, is_full }
        })
        .collect();
    let unreached = automaton.states.iter().zip(&patterns).filter(|(_, count)| **count == 0);
    Ok(SymmetryReport {
        automaton: automaton.name.clone(),
        assumes_long_history: automaton.uses_fresh(),
        classes,
        unreachable: unreached.map(|(state, _)| word(&state.name)).collect(),
    })
}

/// Such as `a = b, c = 'k, d filled`.
fn pattern(shape: &Shape, registers: &[Arc<str>], constants: &[String]) -> String {
    let mut holders: BTreeMap<Result<u32, u32>, Vec<Arc<str>>> = BTreeMap::new();
    for &(register, content) in &shape.registers {
        let name = match content {
            Content::Slot(slot) => Ok(slot),
            Content::Constant(constant) => Err(constant.0),
        };
        holders.entry(name).or_default().push(registers[register as usize].clone());
    }
    let (mut parts, mut alone) = (Vec::new(), Vec::new());
    for (name, mut equal) in holders {
        equal.extend(name.err().map(|constant| quote_name(&constants[constant as usize]).into()));
        if equal.len() == 1 { alone.append(&mut equal) } else { parts.push(equal.join(" = ")) }
    }
    if !alone.is_empty() {
        parts.push(format!("{} filled", text::ranges(&alone).join(", ")));
    }
    if parts.is_empty() { "nothing filled".into() } else { parts.join(", ") }
}

/// A permutation of `points` in cycle notation, where `write` gives the inside of one cycle.
fn cycles(images: &[u32], points: &[Arc<str>], write: impl Fn(&[Arc<str>]) -> String) -> String {
    let (mut text, mut seen) = (String::new(), vec![false; images.len()]);
    for start in 0..images.len() {
        let (mut cycle, mut point) = (Vec::new(), start);
        while !std::mem::replace(&mut seen[point], true) {
            cycle.push(points[point].clone());
            point = images[point] as usize;
        }
        if cycle.len() > 1 {
            text += &format!("({})", write(&cycle));
        }
    }
    text
}
