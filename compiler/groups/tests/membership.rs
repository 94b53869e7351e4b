use std::collections::HashSet;

use rac_budget::{Budget, Meter};
use rac_groups::{Group, Permutation};

fn meter() -> Meter {
    Meter::new(&Budget { time: std::time::Duration::MAX, ..Budget::default() })
}

fn shuffled(degree: usize, moved: usize, random: &mut fastrand::Rng) -> Permutation {
    let mut images: Vec<u32> = (0..degree as u32).collect();
    let start = random.usize(..=degree - moved);
    random.shuffle(&mut images[start..start + moved]);
    Permutation::new(&images).unwrap()
}

#[test]
fn a_complete_chain_agrees_with_listing_the_group() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let generators: Vec<_> = (0..3).map(|_| shuffled(6, random.usize(2..=5), &mut random)).collect();
        let mut members = HashSet::from([Permutation::identity(6)]);
        let mut pending = vec![Permutation::identity(6)];
        while let Some(member) = pending.pop() {
            pending.extend(generators.iter().map(|g| member.then(g)).filter(|p| members.insert(p.clone())));
        }
        let mut group = Group::trivial(6);
        generators.iter().for_each(|generator| group.add(generator, &mut meter()).unwrap());
        group.complete(&mut meter()).unwrap();
        assert_eq!(group.orbit_lengths().product::<usize>(), members.len(), "seed {seed}");
        for _ in 0..50 {
            let probe = shuffled(6, random.usize(2..=6), &mut random);
            assert_eq!(group.recognises(probe.images(), &mut meter()), Ok(members.contains(&probe)));
        }
    }
}

#[test]
fn saturation_finds_a_large_symmetric_group() {
    let degree = 100;
    let rotation: Vec<u32> = (0..degree).map(|point| (point + 1) % degree).collect();
    let swap: Vec<u32> = [1, 0].into_iter().chain(2..degree).collect();
    let mut group = Group::trivial(degree as usize);
    for images in [rotation, swap] {
        group.add(&Permutation::new(&images).unwrap(), &mut meter()).unwrap();
    }
    group.saturate(&mut meter()).unwrap();
    assert!(group.orbit_lengths().eq((2..=degree as usize).rev()));
}

#[test]
fn only_bijections_are_permutations() {
    assert!(Permutation::new(&[0, 0]).is_none());
    assert!(Permutation::new(&[1, 2]).is_none());
}
