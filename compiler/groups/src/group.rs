//! A group and its stabiliser chain.

use std::sync::Arc;

use rac_budget::{Exhausted, Meter};

use crate::permutation::{Permutation, first_moved, follow};

/// How many random members in a row must pass before the chain is taken to be saturated.
const QUIET_ROUNDS: usize = 8;

/// A group of permutations, given by generators.
///
/// The chain may lag behind the generators. [`Group::recognises`] is then right when it says yes, but can
/// miss a member. [`Group::saturate`] makes that unlikely at small cost, and [`Group::complete`] impossible.
#[derive(Clone, Debug)]
pub struct Group {
    degree: usize,
    generators: Vec<Permutation>,
    strong: Vec<Strong>,
    /// Shared between clones, so that a snapshot for backtracking is cheap.
    levels: Vec<Arc<Level>>,
    saturated: bool,
    complete: bool,
}

/// A member that fixes the base points before `level`.
#[derive(Clone, Debug)]
struct Strong {
    forward: Permutation,
    backward: Permutation,
    level: usize,
}

#[derive(Clone, Debug)]
struct Level {
    base: u32,
    orbit: Vec<u32>,
    /// For each point of the orbit, a member that takes it to the base point.
    to_base: Vec<Option<Permutation>>,
}

impl Group {
    pub fn trivial(degree: usize) -> Self {
        let (generators, strong, levels) = Default::default();
        Self { degree, generators, strong, levels, saturated: true, complete: true }
    }

    pub fn generators(&self) -> &[Permutation] {
        &self.generators
    }

    pub fn is_saturated(&self) -> bool {
        self.saturated
    }

    /// The lengths of the chain's orbits. Their product is the order, once the chain is complete.
    pub fn orbit_lengths(&self) -> impl Iterator<Item = usize> + '_ {
        self.levels.iter().map(|level| level.orbit.len())
    }

    /// Whether the chain, as it stands, shows the permutation with these images to be a member.
    pub fn recognises(&self, images: &[u32], meter: &mut Meter) -> Result<bool, Exhausted> {
        Ok(self.sift(&mut images.to_vec(), meter)?.is_none())
    }

    /// Adds a generator, unless it is recognised as a member.
    pub fn add(&mut self, generator: &Permutation, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.absorb(generator.images().to_vec(), meter)? {
            self.generators.push(generator.clone());
            (self.saturated, self.complete) = (false, false);
        }
        Ok(())
    }

    /// Extends the chain with pseudo-random members, the same ones on every run.
    pub fn saturate(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut random = fastrand::Rng::with_seed(self.strong.len() as u64);
        let mut walk: Vec<u32> = (0..self.degree as u32).collect();
        let mut quiet = 0;
        while !self.saturated && quiet < QUIET_ROUNDS {
            meter.spend(self.degree * self.levels.len())?;
            for level in &self.levels {
                let point = level.orbit[random.u32(..level.orbit.len() as u32) as usize];
                level.to_base[point as usize].iter().for_each(|step| follow(&mut walk, step));
            }
            follow(&mut walk, &self.generators[random.u32(..self.generators.len() as u32) as usize]);
            quiet = if self.absorb(walk.clone(), meter)? { 0 } else { quiet + 1 };
        }
        self.saturated = true;
        Ok(())
    }

    /// Extends the chain until every Schreier generator passes, which proves it complete.
    pub fn complete(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        self.saturate(meter)?;
        while !self.complete {
            self.complete = !self.absorb_a_schreier_generator(meter)?;
        }
        Ok(())
    }

    fn absorb_a_schreier_generator(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        for (depth, level) in self.levels.clone().iter().enumerate().rev() {
            for from_base in level.to_base.iter().flatten().map(Permutation::inverse) {
                for index in 0..self.strong.len() {
                    let strong = &self.strong[index];
                    if strong.level >= depth
                        && self.absorb(from_base.then(&strong.forward).0.to_vec(), meter)?
                    {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Divides `images` by the chain. Gives the level at which that fails, leaving the remainder in place.
    fn sift(&self, images: &mut [u32], meter: &mut Meter) -> Result<Option<usize>, Exhausted> {
        meter.spend(self.degree)?;
        for (depth, level) in self.levels.iter().enumerate() {
            let image = images[level.base as usize];
            if image != level.base {
                let Some(to_base) = &level.to_base[image as usize] else { return Ok(Some(depth)) };
                meter.spend(self.degree / 2)?;
                follow(images, to_base);
            }
        }
        Ok(first_moved(images).map(|_| self.levels.len()))
    }

    /// Makes the chain recognise a member, and says whether it had to grow.
    fn absorb(&mut self, mut images: Vec<u32>, meter: &mut Meter) -> Result<bool, Exhausted> {
        let Some(level) = self.sift(&mut images, meter)? else { return Ok(false) };
        if let Some(base) = first_moved(&images).filter(|_| level == self.levels.len()) {
            let mut to_base = vec![None; self.degree];
            to_base[base as usize] = Some(Permutation::identity(self.degree));
            self.levels.push(Arc::new(Level { base, orbit: vec![base], to_base }));
        }
        let forward = Permutation(images.into());
        self.strong.push(Strong { backward: forward.inverse(), forward, level });
        (0..=level).try_for_each(|depth| self.grow_orbit(depth, meter))?;
        Ok(true)
    }

    /// Closes an orbit again after a strong generator was added.
    fn grow_orbit(&mut self, depth: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let level = &mut self.levels[depth];
        let closed = level.orbit.len();
        let mut next = 0;
        while let Some(&point) = level.orbit.get(next) {
            let untried = &self.strong[if next < closed { self.strong.len() - 1 } else { 0 }..];
            meter.spend(untried.len())?;
            for strong in untried.iter().filter(|strong| strong.level >= depth) {
                let image = strong.forward.apply(point);
                if level.to_base[image as usize].is_none() {
                    meter.spend(self.degree)?;
                    let level = Arc::make_mut(level);
                    let onward = level.to_base[point as usize].as_ref();
                    level.to_base[image as usize] = onward.map(|onward| strong.backward.then(onward));
                    level.orbit.push(image);
                }
            }
            next += 1;
        }
        Ok(())
    }
}
