//! The exit status.

use std::process::ExitCode;

#[derive(Clone, Copy)]
pub enum Status {
    Pass = 0,
    Fail = 1,
    Error = 2,
    Unknown = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(status as u8)
    }
}
