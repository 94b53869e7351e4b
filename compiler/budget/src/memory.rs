//! Counts allocated bytes, so that a memory budget measures what is really in use.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// The system allocator with a tally. A program installs it as its `#[global_allocator]`; without that,
/// the memory limit of a [`Budget`](crate::Budget) has no effect.
#[derive(Clone, Copy, Debug, Default)]
pub struct CountingAllocator;

impl CountingAllocator {
    /// What all threads together have allocated and not freed.
    pub fn bytes_in_use() -> usize {
        process_bytes().max(0) as usize
    }
}

/// A thread reports to the process-wide tally in steps of this size, to keep atomics off the hot path.
const REPORT_STEP: isize = 64 << 10;

static PROCESS_BYTES: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static THREAD_BYTES: Cell<isize> = const { Cell::new(0) };
    static THREAD_BLOCKS: Cell<isize> = const { Cell::new(0) };
    static REPORTED_BYTES: Cell<isize> = const { Cell::new(0) };
}

/// What this thread has allocated, less what it has freed.
pub(crate) fn thread_bytes() -> isize {
    THREAD_BYTES.get()
}

/// Likewise in blocks.
pub(crate) fn thread_blocks() -> isize {
    THREAD_BLOCKS.get()
}

pub(crate) fn process_bytes() -> isize {
    PROCESS_BYTES.load(Relaxed)
}

/// Hands freed memory back to the system. glibc would keep it for this thread while another one grows.
pub(crate) fn release() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(keep: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// What a block costs, with the header and rounding of a typical `malloc`.
fn footprint(size: usize) -> isize {
    (size + 8).next_multiple_of(16).max(32) as isize
}

fn count(change: isize, blocks: isize) {
    THREAD_BLOCKS.set(THREAD_BLOCKS.get() + blocks);
    let bytes = THREAD_BYTES.get() + change;
    THREAD_BYTES.set(bytes);
    let unreported = bytes - REPORTED_BYTES.get();
    if unreported.abs() >= REPORT_STEP {
        PROCESS_BYTES.fetch_add(unreported, Relaxed);
        REPORTED_BYTES.set(bytes);
    }
}

// SAFETY: every call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(footprint(layout.size()), 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(footprint(layout.size()), 1);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-footprint(layout.size()), -1);
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(footprint(size) - footprint(layout.size()), 0);
        unsafe { System.realloc(block, layout, size) }
    }
}
