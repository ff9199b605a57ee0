//! Formats batches on spare cores, and writes them in order.
//!
//! The replay's own thread takes a batch whenever the helpers are busy, so no core waits.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::mpsc::{SyncSender, TrySendError, sync_channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::Scope;

use super::batch::Batch;
use super::{Listing, Row};
use crate::replay::Observation;

/// More would wait for the replay, which is one thread.
const MOST_HELPERS: usize = 3;
/// Formatted batches that may wait for an earlier one.
const MOST_AHEAD: usize = 8;

/// A batch, and its place in the output.
type Job = (usize, Batch);

struct Shared<'env> {
    listing: &'env Listing,
    file: &'env str,
    order: Mutex<Order<'env>>,
    advanced: Condvar,
}

struct Order<'env> {
    out: &'env mut (dyn Write + Send),
    written: usize,
    waiting: BTreeMap<usize, Vec<u8>>,
    failure: Option<io::Error>,
    spare_texts: Vec<Vec<u8>>,
    spare_batches: Vec<Batch>,
}

pub(crate) struct Printer<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    shared: Arc<Shared<'env>>,
    /// Started at the first full batch, so that a small capture starts no thread.
    helpers: Option<Vec<SyncSender<Job>>>,
    batch: Batch,
    submitted: usize,
}

impl<'env> Shared<'env> {
    fn lock(&self) -> MutexGuard<'_, Order<'env>> {
        self.order.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, is_ready: impl Fn(&Order<'_>) -> bool) -> MutexGuard<'_, Order<'env>> {
        self.advanced
            .wait_while(self.lock(), |order| !is_ready(order))
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn print(&self, (place, mut batch): Job) {
        let mut text = self
            .wait_until(|order| place < order.written + MOST_AHEAD)
            .spare_texts
            .pop()
            .unwrap_or_default();
        batch.drain_into(&mut text, self.listing, self.file);
        let order = &mut *self.lock();
        order.spare_batches.push(batch);
        order.waiting.insert(place, text);
        while let Some(mut text) = order.waiting.remove(&order.written) {
            if order.failure.is_none() {
                order.failure = order.out.write_all(&text).err();
            }
            text.clear();
            order.spare_texts.push(text);
            order.written += 1;
        }
        self.advanced.notify_all();
    }
}

impl<'scope, 'env> Printer<'scope, 'env> {
    pub(crate) fn new(
        scope: &'scope Scope<'scope, 'env>,
        out: &'env mut (dyn Write + Send),
        listing: &'env Listing,
        file: &'env str,
    ) -> Self {
        let order = Order {
            out,
            written: 0,
            waiting: BTreeMap::new(),
            failure: None,
            spare_texts: Vec::new(),
            spare_batches: Vec::new(),
        };
        let shared = Arc::new(Shared {
            listing,
            file,
            order: Mutex::new(order),
            advanced: Condvar::new(),
        });
        Self {
            scope,
            shared,
            helpers: None,
            batch: Batch::default(),
            submitted: 0,
        }
    }

    pub(crate) fn print(&mut self, observation: &Observation<'_>, row: Row) -> io::Result<()> {
        self.batch.push(observation, row);
        if self.batch.is_full() {
            self.hand_over()
        } else {
            Ok(())
        }
    }

    fn next_job(&mut self) -> io::Result<Job> {
        let mut order = self.shared.lock();
        if let Some(failure) = &order.failure {
            return Err(io::Error::new(failure.kind(), failure.to_string()));
        }
        self.submitted += 1;
        Ok((
            self.submitted - 1,
            std::mem::replace(
                &mut self.batch,
                order.spare_batches.pop().unwrap_or_default(),
            ),
        ))
    }

    fn hand_over(&mut self) -> io::Result<()> {
        let mut job = self.next_job()?;
        if self.helpers.is_none() {
            let spare_cores =
                std::thread::available_parallelism().map_or(0, |cores| cores.get() - 1);
            self.helpers = Some(
                (0..spare_cores.min(MOST_HELPERS))
                    .filter_map(|_| self.start_helper())
                    .collect(),
            );
        }
        for helper in self.helpers.iter().flatten() {
            match helper.try_send(job) {
                Ok(()) => return Ok(()),
                Err(TrySendError::Full(refused) | TrySendError::Disconnected(refused)) => {
                    job = refused
                }
            }
        }
        self.shared.print(job);
        Ok(())
    }

    fn start_helper(&self) -> Option<SyncSender<Job>> {
        let (sender, jobs) = sync_channel(2);
        let shared = Arc::clone(&self.shared);
        let work = move || jobs.into_iter().for_each(|job| shared.print(job));
        std::thread::Builder::new()
            .spawn_scoped(self.scope, work)
            .ok()
            .map(|_| sender)
    }

    /// Returns when all that was printed is out.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        if !self.batch.is_empty() {
            let job = self.next_job()?;
            self.shared.print(job);
        }
        let mut order = self
            .shared
            .wait_until(|order| order.written == self.submitted);
        order.failure.take().map_or_else(|| order.out.flush(), Err)
    }
}
