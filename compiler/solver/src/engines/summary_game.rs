//! The local game, in which Defender chooses.
//!
//! It gives Attacker more than the real game does: Attacker says only at a pop which of the names read since the
//! push were those deeper in the stack. So a win for Defender is a proof, and a loss shows nothing.
//!
//! A callee is played under a list of exits that its caller cannot survive. The list starts empty and grows.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use rac_budget::{Exhausted, Meter};
use rac_ir::{Growth, LocalContext, LocalValuation, Proof, Valuation};
use rustc_hash::FxBuildHasher;

use crate::task::{Finding, Task};
use rac_game::local_game::{Effect, LinkId, LocalGame, PositionId};

type Table<K, V> = IndexMap<K, V, FxBuildHasher>;

/// Defender's current answer to one challenge.
#[derive(Clone, Copy)]
struct Obligation {
    node: usize,
    challenge: usize,
    answer: usize,
}

/// Something that must be done, now or once a node is lost.
#[derive(Clone, Copy)]
enum Job {
    Open(usize),
    Answer(Obligation),
    Resume { site: usize, exit: PositionId },
    Forbid { site: usize, exit: PositionId },
    LoseSite(usize),
}

/// A node or a call site, with what must be done if it is lost.
#[derive(Default)]
struct Watched {
    lost: bool,
    on_loss: Vec<Job>,
}

/// A callee under one list of forbidden exits.
#[derive(Default)]
struct Context {
    exits: IndexSet<PositionId, FxBuildHasher>,
    sites: Vec<usize>,
}

#[derive(Default)]
struct Site {
    watched: Watched,
    /// In ascending order.
    forbidden: Vec<PositionId>,
}

struct Game<'a> {
    local: LocalGame<'a>,
    /// By entry and forbidden exits.
    contexts: Table<(PositionId, Vec<PositionId>), Context>,
    /// By context and position.
    nodes: Table<(usize, PositionId), Watched>,
    /// By the caller's context, its link and the callee's entry.
    sites: Table<(usize, LinkId, PositionId), Site>,
    jobs: VecDeque<Job>,
    /// Sites whose lists grew. They wait for all other work, so that a list grows in few, large steps.
    outdated: IndexSet<usize, FxBuildHasher>,
}

pub(super) fn solve(task: &mut Task) -> Finding {
    let (arena, meter) = (task.arena, &mut *task.meter);
    let mut local = LocalGame::new(arena, meter)?;
    let start = local.start();
    let (contexts, nodes, sites, jobs, outdated) = Default::default();
    let mut game = Game { local, contexts, nodes, sites, jobs, outdated };
    game.contexts.insert((start, Vec::new()), Context::default());
    game.node(0, start);
    while !game.nodes[0].lost {
        (task.progress.explored, task.progress.growth) = (game.nodes.len(), Growth::EqualityPatterns);
        meter.spend(48)?;
        if let Some(job) = game.jobs.pop_front() {
            game.perform(job, meter)?;
        } else if let Some(site) = game.outdated.pop() {
            game.enter(site);
        } else {
            return Ok(Some(task.proved(|| game.proof())));
        }
    }
    Ok(None)
}

impl Watched {
    fn watch(&mut self, job: Job, jobs: &mut VecDeque<Job>) {
        if self.lost { jobs.push_front(job) } else { self.on_loss.push(job) }
    }

    fn lose(&mut self, jobs: &mut VecDeque<Job>) {
        self.lost = true;
        std::mem::take(&mut self.on_loss).into_iter().for_each(|job| jobs.push_front(job));
    }
}

impl Game<'_> {
    /// The contexts that Defender holds, each with the positions that it holds there.
    fn proof(&self) -> Proof {
        let mut used = IndexSet::<PositionId, FxBuildHasher>::default();
        let mut number = |position: &PositionId| used.insert_full(*position).0 as u32;
        let mut held = vec![Vec::new(); self.contexts.len()];
        self.nodes
            .iter()
            .filter(|(_, node)| !node.lost)
            .for_each(|((context, position), _)| held[*context].push(*position));
        let kept = self.contexts.iter().zip(held).filter(|(((entry, _), _), held)| held.contains(entry));
        let describe =
            |(((entry, _), context), held): ((&(PositionId, _), &Context), Vec<PositionId>)| LocalContext {
                entry: number(entry),
                positions: held.iter().map(&mut number).collect(),
                exits: context.exits.iter().map(&mut number).collect(),
            };
        let contexts = kept.map(describe).collect();
        let positions = used.iter().map(|&id| self.local.position(id)).map(|position| LocalValuation {
            sides: position.sides.each_ref().map(Valuation::from),
            tracked: position.tracked,
            clear: position.clear.clone(),
        });
        Proof::LocalGame { positions: positions.collect(), contexts }
    }

    fn node(&mut self, context: usize, position: PositionId) -> usize {
        let entry = self.nodes.entry((context, position));
        let index = entry.index();
        entry.or_insert_with(|| {
            self.jobs.push_back(Job::Open(index));
            Watched::default()
        });
        index
    }

    fn depend(&mut self, context: usize, position: PositionId, on_loss: Job) {
        let node = self.node(context, position);
        self.nodes[node].watch(on_loss, &mut self.jobs);
    }

    fn perform(&mut self, job: Job, meter: &mut Meter) -> Result<(), Exhausted> {
        match job {
            Job::Open(node) => {
                let (_, position) = self.nodes.keys()[node];
                if self.local.lone_acceptor(position).is_some() {
                    self.nodes[node].lose(&mut self.jobs);
                }
                for challenge in 0..self.local.challenges(position, meter)?.len() {
                    self.answer(Obligation { node, challenge, answer: 0 }, meter)?;
                }
            }
            Job::Answer(obligation) => self.answer(obligation, meter)?,
            Job::Resume { site, exit } => {
                let (context, link, _) = self.sites.keys()[site];
                for resumption in self.local.resumptions(link, exit, meter)? {
                    self.depend(context, resumption, Job::Forbid { site, exit });
                }
            }
            Job::Forbid { site, exit } => {
                if let Err(place) = self.sites[site].forbidden.binary_search(&exit) {
                    self.sites[site].forbidden.insert(place, exit);
                    self.outdated.insert(site);
                }
            }
            Job::LoseSite(site) => self.sites[site].watched.lose(&mut self.jobs),
        }
        Ok(())
    }

    fn answer(&mut self, obligation: Obligation, meter: &mut Meter) -> Result<(), Exhausted> {
        meter.spend(32)?;
        let (context, position) = self.nodes.keys()[obligation.node];
        if self.nodes[obligation.node].lost {
            return Ok(());
        }
        let challenges = self.local.challenges(position, meter)?;
        let Some(outcome) = challenges[obligation.challenge].answers.get(obligation.answer) else {
            self.nodes[obligation.node].lose(&mut self.jobs);
            return Ok(());
        };
        let next_answer = Job::Answer(Obligation { answer: obligation.answer + 1, ..obligation });
        match outcome.effect {
            Effect::Stay => self.depend(context, outcome.position, next_answer),
            Effect::Return if self.contexts.keys()[context].1.binary_search(&outcome.position).is_ok() => {
                self.jobs.push_front(next_answer)
            }
            Effect::Return => {
                let Context { exits, sites } = &mut self.contexts[context];
                if exits.insert(outcome.position) {
                    self.jobs.extend(sites.iter().map(|&site| Job::Resume { site, exit: outcome.position }));
                }
            }
            Effect::Call(link) => {
                let known = self.sites.len();
                let entry = self.sites.entry((context, link, outcome.position));
                let site = entry.index();
                entry.or_default().watched.watch(next_answer, &mut self.jobs);
                if site == known {
                    self.enter(site);
                }
            }
        }
        Ok(())
    }

    /// Plays the callee of `site` under the exits that are forbidden there by now.
    fn enter(&mut self, site: usize) {
        if self.sites[site].watched.lost {
            return;
        }
        let (_, _, position) = self.sites.keys()[site];
        let entry = self.contexts.entry((position, self.sites[site].forbidden.clone()));
        let (index, context) = (entry.index(), entry.or_default());
        context.sites.push(site);
        self.jobs.extend(context.exits.iter().map(|&exit| Job::Resume { site, exit }));
        self.depend(index, position, Job::LoseSite(site));
    }
}
