//! What a check may spend, and the allocator that measures it.

use std::alloc::{GlobalAlloc, Layout};
use std::time::Duration;

/// What one check may spend before it is [unknown](crate::Outcome::Unknown). The default is 10 s and 2 GiB.
#[derive(Clone, Debug, Default)]
pub struct Budget(pub(super) rac_budget::Budget);

impl Budget {
    /// Sets the wall-clock time of each check.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Self {
        self.0.time = time;
        self
    }

    /// Sets the bytes that the whole process may have allocated. Past them, the checks that hold a large share stop.
    ///
    /// This has no effect unless [`Allocator`] is the global allocator.
    #[must_use]
    pub fn with_memory(mut self, bytes: usize) -> Self {
        self.0.memory = bytes;
        self
    }
}

/// The system allocator, with the tally that [`Budget::with_memory`] needs.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: rac::Allocator = rac::Allocator::new();
/// ```
#[derive(Debug, Default)]
pub struct Allocator(rac_budget::CountingAllocator);

impl Allocator {
    /// The value for a `#[global_allocator]` static.
    pub const fn new() -> Self {
        Self(rac_budget::CountingAllocator)
    }
}

// SAFETY: every call goes unchanged to another allocator.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { self.0.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { self.0.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { self.0.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { self.0.realloc(block, layout, size) }
    }
}
