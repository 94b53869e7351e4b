//! Opens a log so that waiting for it counts against the time limit.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rac_budget::Exhausted;

use crate::files;

pub const CHUNK_BYTES: usize = 1 << 16;

pub fn open(trace: &Path, time: Duration) -> io::Result<Box<dyn Read>> {
    let trace = trace.to_owned();
    let open = move || -> io::Result<Box<dyn Read>> {
        Ok(if files::is_stdin(&trace) { Box::new(io::stdin().lock()) } else { Box::new(File::open(&trace)?) })
    };
    let Some(deadline) = Instant::now().checked_add(time) else { return open() };
    let (sender, chunks) = mpsc::sync_channel(2);
    std::thread::Builder::new().spawn(move || {
        let forward = |mut input: Box<dyn Read>| loop {
            let mut chunk = vec![0; CHUNK_BYTES];
            let length = input.read(&mut chunk)?;
            chunk.truncate(length);
            if length == 0 || sender.send(Ok(chunk)).is_err() {
                return Ok(());
            }
        };
        open().and_then(forward).map_err(|error| sender.send(Err(error)))
    })?;
    Ok(Box::new(TimedReader { chunks, current: Cursor::default(), deadline, time }))
}

/// Gives up at a deadline even if the log is silent, because another thread does the waiting.
struct TimedReader {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    deadline: Instant,
    time: Duration,
}

impl Read for TimedReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            match self.chunks.recv_timeout(self.deadline.saturating_duration_since(Instant::now())) {
                Ok(chunk) => self.current = Cursor::new(chunk?),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(RecvTimeoutError::Timeout) => return Err(io::Error::other(Exhausted::Time(self.time))),
            }
        }
        self.current.read(buffer)
    }
}
