//! Running out of memory as an error like any other, where Rust would abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use cbqoa::is_probing_memory;

const MESSAGE: &[u8] =
    b"error: the system refuses more memory; raise its limit, or try fewer --threads or a smaller problem\n";

/// The system's allocator, which ends the program with a message when it fails.
pub struct Allocator;

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && !is_probing_memory() {
        // Neither call allocates. The lock keeps other threads from saying the same.
        let mut stream = std::io::stderr().lock();
        let _ = stream.write_all(MESSAGE);
        std::process::exit(1);
    }
    block
}

// SAFETY: each method hands its arguments to `System` unchanged, returns what that gives, and never unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
