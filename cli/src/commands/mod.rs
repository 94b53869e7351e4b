//! What each command does. Only `main` imports these.

pub mod check;
pub mod compile;
pub mod explain;
pub mod fmt;
pub mod manual;
pub mod run;
pub mod symmetry;
pub mod verify;
