//! Keeps a parse that never ends from hiding the results of all the others.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// No input of a few dozen bytes needs a block of this size, or this long on any machine.
const MOST_BYTES: usize = 64 << 20;
const LONGEST: Duration = Duration::from_secs(120);

const POLL: Duration = Duration::from_millis(50);

thread_local! {
    /// Where a watched thread says that it has asked for too much memory.
    static IS_STOPPED: Cell<Option<&'static AtomicBool>> = const { Cell::new(None) };
}

/// What a watched thread is working on, and since when.
#[derive(Clone)]
pub struct Progress(Arc<Mutex<(String, Instant)>>);

impl Progress {
    pub fn begin(&self, step: String) {
        *self.0.lock().unwrap() = (step, Instant::now());
    }
}

/// Runs `work` on a thread of this name, which an overflow of the stack then shows. If it runs away
/// or panics, it is left behind, and the error has its last step.
pub fn watch<T: Send + 'static>(
    name: &str,
    work: impl FnOnce(Progress) -> T + Send + 'static,
) -> Result<T, String> {
    let progress = Progress(Arc::new(Mutex::new((String::new(), Instant::now()))));
    let is_stopped: &AtomicBool = Box::leak(Box::default());
    let (own_progress, (sender, receiver)) = (progress.clone(), std::sync::mpsc::channel());
    let run = move || {
        IS_STOPPED.set(Some(is_stopped));
        _ = sender.send(work(own_progress));
    };
    thread::Builder::new().name(name.to_owned()).spawn(run).unwrap();
    loop {
        let result = receiver.recv_timeout(POLL);
        let (step, since) = progress.0.lock().unwrap().clone();
        let fault = match result {
            Ok(result) => return Ok(result),
            Err(std::sync::mpsc::RecvTimeoutError::Disconnected) => "a panic",
            _ if is_stopped.load(Ordering::Relaxed) => "it asks for ever more memory",
            _ if since.elapsed() > LONGEST => "it does not end",
            _ => continue,
        };
        return Err(format!("{step}\n{fault}\n"));
    }
}

/// Stops a watched thread for good when it asks for too much. An allocator must not unwind.
struct Wary;

#[global_allocator]
static ALLOCATOR: Wary = Wary;

// SAFETY: every call that returns has been passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Wary {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        stop_if_too_large(layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        stop_if_too_large(size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

fn stop_if_too_large(size: usize) {
    if size > MOST_BYTES
        && let Some(is_stopped) = IS_STOPPED.get()
    {
        is_stopped.store(true, Ordering::Relaxed);
        loop {
            thread::sleep(LONGEST);
        }
    }
}
