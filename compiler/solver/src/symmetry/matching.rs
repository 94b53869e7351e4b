//! Finds a bijection of points under which two nodes are bisimilar.
//!
//! It guesses a whole bijection that keeps the colours, and asks. Attacker's win relies on only a few of its pairs, and no later
//! guess has all of those.

use rac_budget::{Exhausted, Meter};
use rustc_hash::FxHashMap;

use super::colours::Coloured;

use super::oracle::Oracle;

/// Points with their images, in ascending order, that no solution has all of.
type Conflict = Vec<(u32, u32)>;

pub(super) struct Matcher<'a> {
    sides: [&'a Coloured; 2],
    /// The rest of each conflict, by its last pair.
    conflicts: FxHashMap<(u32, u32), Vec<Conflict>>,
}

impl<'a> Matcher<'a> {
    pub fn new(sides: [&'a Coloured; 2]) -> Self {
        Self { sides, conflicts: FxHashMap::default() }
    }

    /// The images of a bijection that begins with `prefix`.
    pub fn find(
        &mut self,
        prefix: &[u32],
        oracle: &mut Oracle,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Exhausted> {
        let degree = self.sides[0].slots.len();
        let mut images: Vec<u32> = Vec::new();

        loop {
            let mut conflict = if images.len() == degree {
                let Some(conflict) = self.ask(&images, oracle, meter)? else { return Ok(Some(images)) };
                conflict
            } else {
                match self.choose(prefix, &images, meter)? {
                    Ok(image) => {
                        images.push(image);

                        continue;
                    }
                    Err(_) if images.len() < prefix.len() => return Ok(None),
                    Err(conflict) => conflict,
                }
            };
            let Some(last) = conflict.pop() else { return Ok(None) };
            self.conflicts.entry(last).or_default().push(conflict);
            images.truncate(last.0 as usize);
        }
    }

    /// An image for the next point, or else the earlier choices that leave it none.
    fn choose(
        &self,
        prefix: &[u32],
        images: &[u32],

        meter: &mut Meter,
    ) -> Result<Result<u32, Conflict>, Exhausted> {
        let (point, degree) = (images.len() as u32, self.sides[0].slots.len() as u32);
        // Starting from the point itself gives generators that move few points.
        let options = prefix.get(point as usize).map_or(point..point + degree, |&image| image..image + 1);
        let mut culprits = Conflict::new();
        for image in options.map(|option| option % degree) {
            let [from, to] = self.sides;
            if from.colour(point, point) != to.colour(image, image) {
                continue;
            }

            let clashes = |&(earlier, &other): &(u32, &u32)| {
                other == image || from.colour(earlier, point) != to.colour(other, image)
            };
            let clash = (0..).zip(images).find(clashes).map(|(earlier, &other)| (earlier, other));
            let known = self.conflicts.get(&(point, image)).map_or(&[][..], Vec::as_slice);
            meter.spend(4 + images.len() + 2 * known.len())?;
            let applies =
                |rest: &&Conflict| rest.iter().all(|&(earlier, image)| images[earlier as usize] == image);
            match (known.iter().find(applies), clash) {
                (None, None) => return Ok(Ok(image)),
                (Some(rest), _) if clash.is_none_or(|clash| rest.last() <= Some(&clash)) => {
                    culprits.extend(rest)
                }
                _ => culprits.extend(clash),
            }
        }
        culprits.sort_unstable();
        culprits.dedup();
        Ok(Err(culprits))
    }

    fn ask(
        &self,
        images: &[u32],
        oracle: &mut Oracle,
        meter: &mut Meter,
    ) -> Result<Option<Conflict>, Exhausted> {
        let shared = self.sides[0]
            .slots
            .iter()
            .zip(images)
            .map(|(&slot, &image)| [slot, self.sides[1].slots[image as usize]]);
        let Some(needs) = oracle.refute(self.sides.map(|side| side.node), shared, meter)? else {
            return Ok(None);
        };
        let needed = |point: &u32| needs.iter().any(|need| need[0] == self.sides[0].slots[*point as usize]);
        Ok(Some(
            (0..images.len() as u32).filter(needed).map(|point| (point, images[point as usize])).collect(),
        ))
    }
}
