//! Automata with interchangeable blocks, or nearly so. Random ones never have any.

use fastrand::Rng;
use rac_ir::{ConstantId, Definition, Problem, RegisterId, Relation, StateId, TagId, Term, Transition};

use crate::random::{Shape, drop_illegal, random_assignment, random_definition, random_transition};
use crate::variation::{disguise, mutate, related, relocate, rewrite_terms};

/// Each block has `width` registers, and perhaps a constant, a tag and a state of its own.
struct Blocks {
    count: usize,
    width: usize,
    constants: bool,
    /// The first block's.
    tag: Option<usize>,
    state: Option<usize>,
}

/// A claim about an automaton with about `shape.registers` registers in blocks, and a copy of it that may be
/// changed in all blocks, changed in one, or disguised.
pub fn symmetric_pair(relation: Relation, shape: Shape, random: &mut Rng) -> Problem {
    let width = random.usize(1..=shape.registers / 2);
    let mut original = random_definition(shape, random);
    let blocks = Blocks {
        count: random.usize(2..=shape.registers / width),
        width,
        constants: shape.general && random.u8(..3) == 0,
        tag: (random.u8(..3) == 0).then_some(original.tags.len()),
        state: (random.u8(..4) == 0).then_some(original.states.len()),
    };
    blocks.declare(&mut original, shape, random);
    for _ in 0..random.usize(2..=shape.density * original.states.len()) {
        original.transitions.push(random_transition(&original, shape, random));
    }
    blocks.close(&mut original, shape);
    let mut copy = original.clone();
    random.shuffle(&mut copy.transitions);
    match random.u8(..8) {
        0 => {}
        1 | 2 => mutate(&mut copy, shape, random),
        3 | 4 => copy = disguise(&copy, shape, random),
        _ => {
            mutate(&mut copy, shape, random);
            copy.constants.clone_from(&original.constants);
            blocks.close(&mut copy, shape);
        }
    }
    related(relation, [original, copy], shape, random)
}

impl Blocks {
    fn declare(&self, definition: &mut Definition, shape: Shape, random: &mut Rng) {
        let numbered =
            |stem: &str, count: usize| Vec::from_iter((0..count).map(|number| format!("{stem}{number}")));
        definition.transitions.clear();
        definition.registers = numbered("r", random.usize(self.count * self.width..=shape.registers));
        definition.initial.registers = random_assignment(shape.class, definition.registers.len(), random);
        definition.constants = numbered("k", if self.constants { self.count } else { 0 });
        for name in numbered("own", self.count) {
            let (tag, state) = (definition.tags[0].clone(), definition.states[0].clone());
            definition.tags.extend(self.tag.map(|_| rac_ir::Tag { name: name.clone(), ..tag }));
            definition.states.extend(self.state.map(|_| rac_ir::State { name, ..state }));
        }
    }

    /// Adds the image of each transition under every permutation of the blocks.
    fn close(&self, definition: &mut Definition, shape: Shape) {
        let mut next = 0;
        while let Some(transition) = definition.transitions.get(next).cloned() {
            for image in
                (1..self.count).map(|block| self.swapped(&transition, block, definition.registers.len()))
            {
                if !definition.transitions.contains(&image) {
                    definition.transitions.push(image);
                }
            }
            next += 1;
        }
        drop_illegal(definition, shape.class);
    }

    /// The transition with `block` and the first block exchanged.
    fn swapped(&self, transition: &Transition, block: usize, registers: usize) -> Transition {
        let swap = |index: usize, first: Option<usize>| match first {
            Some(first) if index == first => first + block,
            Some(first) if index == first + block => first,
            _ => index,
        };
        let place =
            |register: usize| swap(register / self.width, Some(0)) * self.width + register % self.width;
        let layout = Vec::from_iter((0..registers).map(place).map(RegisterId::new));
        let mut image = relocate(transition, &layout, &layout);
        rewrite_terms(&mut image, &mut |term| {
            if let Term::Constant(constant) = term {
                *constant = ConstantId::new(swap(constant.index(), Some(0)));
            }
        });
        let [from, to] = [image.from, image.to].map(|state| StateId::new(swap(state.index(), self.state)));
        Transition { from, to, tag: TagId::new(swap(image.tag.index(), self.tag)), ..image }
    }
}
