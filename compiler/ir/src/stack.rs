//! The stack of a configuration.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::{Name, StackTagId};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    pub tag: StackTagId,
    pub names: SmallVec<[Name; 4]>,
}

/// A stack whose clones share their frames, so that a step costs the same at any depth.
#[derive(Clone, Default)]
pub struct Stack(Option<Arc<Link>>);

struct Link {
    frame: Frame,
    below: Stack,
    depth: usize,
    digest: u64,
}

impl Stack {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    pub fn top(&self) -> Option<&Frame> {
        self.iter().next()
    }

    /// The frames from the top down.
    pub fn iter(&self) -> impl Iterator<Item = &Frame> {
        self.links().map(|link| &link.frame)
    }

    pub fn push(&mut self, frame: Frame) {
        let (depth, digest) = (self.len() + 1, rustc_hash::FxBuildHasher.hash_one((self.digest(), &frame)));
        *self = Self(Some(Arc::new(Link { frame, below: std::mem::take(self), depth, digest })));
    }

    pub fn pop(&mut self) -> Option<Frame> {
        let link = self.0.take()?;
        *self = link.below.clone();
        Some(link.frame.clone())
    }

    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.below.0.as_deref())
    }

    fn digest(&self) -> u64 {
        self.0.as_ref().map_or(0, |link| link.digest)
    }
}

/// Collects frames from the bottom up.
impl FromIterator<Frame> for Stack {
    fn from_iter<I: IntoIterator<Item = Frame>>(frames: I) -> Self {
        let mut stack = Self::default();
        frames.into_iter().for_each(|frame| stack.push(frame));
        stack
    }
}

impl Drop for Stack {
    // The derived drop would recurse once for each frame.
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Arc::into_inner) {
            self.0 = link.below.0.take();
        }
    }
}

impl PartialEq for Stack {
    fn eq(&self, other: &Self) -> bool {
        let mut unshared = self.links().zip(other.links()).take_while(|(a, b)| !std::ptr::eq(*a, *b));
        (self.len(), self.digest()) == (other.len(), other.digest())
            && unshared.all(|(a, b)| a.frame == b.frame)
    }
}

impl Eq for Stack {}

impl Ord for Stack {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.iter().cmp(other.iter())
    }
}

impl PartialOrd for Stack {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Stack {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl std::fmt::Debug for Stack {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
