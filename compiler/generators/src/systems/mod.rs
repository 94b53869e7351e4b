//! Random systems, and what they do on concrete names.

mod random;
mod reference;
mod runs;

pub use random::random_systems;
pub use reference::Reference;
