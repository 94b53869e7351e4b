//! Living within the memory that the system allows, as under `ulimit -v`.

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;

use rac_budget::CountingAllocator;

use crate::status::Status;

/// Ends the process with an error, where the standard library would abort it, when the system refuses memory.
pub struct Allocator;

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        refused();
    }
    block
}

#[cold]
fn refused() -> ! {
    const MESSAGE: &[u8] =
        b"error: out of memory: the input needs more than the system allows this process\n";
    // Another thread may hold the lock of standard error while it waits for this one.
    #[cfg(unix)]
    // SAFETY: descriptor 2 is only borrowed, since the file is never dropped.
    let mut stderr =
        std::mem::ManuallyDrop::new(unsafe { <std::fs::File as std::os::fd::FromRawFd>::from_raw_fd(2) });
    #[cfg(not(unix))]
    let mut stderr = std::io::stderr();
    let _ = stderr.write_all(MESSAGE);
    std::process::exit(Status::Error as i32)
}

// SAFETY: every call goes to `CountingAllocator` unchanged, and a refusal does not unwind.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { CountingAllocator.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { CountingAllocator.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { CountingAllocator.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { CountingAllocator.realloc(block, layout, size) })
    }
}

/// The cap on the address space, in bytes.
#[cfg(target_os = "linux")]
fn cap() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live `rlimit`.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
}

#[cfg(not(target_os = "linux"))]
fn cap() -> Option<usize> {
    None
}

/// Call before any thread starts. glibc reserves 64 MiB of address space for each thread that allocates.
pub fn adapt_to_cap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(cap) = cap() {
        const CAP_PER_ARENA: usize = 1 << 30;
        // SAFETY: the call takes no pointer.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, (cap / CAP_PER_ARENA).clamp(1, 64) as libc::c_int) };
    }
}

/// Lowers a budget to what fits under the cap, with room for stacks and for a table that doubles.
pub fn affordable(budget: usize) -> usize {
    cap().map_or(budget, |cap| budget.min(cap / 8 * 3))
}
