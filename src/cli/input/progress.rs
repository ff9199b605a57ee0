//! A progress bar on standard error, once a terminal has waited a second.

use std::cell::{Cell, OnceCell};
use std::io::{self, Read};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);

/// Whether a bar may be drawn. Of files that are read at once, only the next to be reported has
/// one.
#[derive(Clone, Default)]
pub(crate) struct MayDraw(Arc<AtomicBool>);

impl MayDraw {
    pub(crate) fn always() -> Self {
        Self(Arc::new(true.into()))
    }

    pub(crate) fn turn_on(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// One bar for all the files of a capture.
pub(crate) struct Meter {
    started: Instant,
    may_draw: MayDraw,
    total: Cell<u64>,
    done: Cell<u64>,
    bar: OnceCell<ProgressBar>,
}

pub(crate) struct Metered<R>(R, Rc<Meter>);

impl Meter {
    pub(crate) fn new(may_draw: MayDraw) -> Rc<Self> {
        Rc::new(Self {
            started: Instant::now(),
            may_draw,
            total: Cell::new(0),
            done: Cell::new(0),
            bar: OnceCell::new(),
        })
    }

    /// Adds a file's length to what the bar stands for.
    pub(crate) fn expect(&self, len: u64) {
        self.total.set(self.total.get() + len);
    }

    pub(crate) fn count<R>(self: &Rc<Self>, input: R) -> Metered<R> {
        Metered(input, Rc::clone(self))
    }

    fn advance(&self, count: usize) {
        self.done.set(self.done.get() + count as u64);
        if self.started.elapsed() > DELAY && self.may_draw.0.load(Ordering::Relaxed) {
            let start = || {
                let style = ProgressStyle::with_template(
                    "{wide_bar} {percent:>3}%  {binary_bytes}/{binary_total_bytes}",
                );
                ProgressBar::new(self.total.get()).with_style(style.expect("a valid template"))
            };
            self.bar.get_or_init(start).set_position(self.done.get());
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.get().map(ProgressBar::finish_and_clear);
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.advance(count))
    }
}
