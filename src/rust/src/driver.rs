//! Runs jobs on the package's own thread pool while R's thread watches for an interrupt.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Job, Limits, Result, Signals, memory, simd::Isa};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::record::{self, Record};

/// Too short for a user to notice after Ctrl-C, and too long for the polling to cost anything.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub struct Driver {
    pool: Arc<ThreadPool>,
    limits: Limits,
    isa: Isa,
    /// Takes the number of simulations done, and returns whether to go on. R checks for an
    /// interrupt while it runs, and no jump can leave it.
    poll: Function,
}

impl Driver {
    pub fn new(settings: &Robj) -> Result<Self> {
        memory::ensure_available(memory::HEADROOM)?;
        record::read(settings, "settings", |settings| {
            Ok(Self {
                pool: pool(settings.count("threads")?)?,
                limits: settings.record("limits", limits)?,
                isa: instruction_set(settings)?,
                poll: settings.function("poll")?,
            })
        })
    }

    pub fn run<T: Send>(&self, work: impl FnOnce(&Job) -> Result<T> + Send) -> Result<T> {
        let signals = Signals::default();
        let job = Job::new(&signals, self.limits, self.isa);
        let (sender, receiver) = channel();
        let outcome = self.pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(&job))));
            self.wait(&receiver, &signals)
        });
        job.check()?;
        outcome
    }

    fn wait<T>(&self, receiver: &Receiver<Result<T>>, signals: &Signals) -> Result<T> {
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(outcome) => return outcome,
                // The job has panicked, and the scope passes that on.
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::Interrupted),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if !signals.cancelled.load(Relaxed) && !self.may_go_on(signals) {
                signals.cancelled.store(true, Relaxed);
            }
        }
    }

    fn may_go_on(&self, signals: &Signals) -> bool {
        let done = signals.progress.load(Relaxed) as f64;
        match self.poll.call(pairlist!(done)) {
            Ok(answer) => answer.as_bool() == Some(true),
            Err(_) => false,
        }
    }
}

fn limits(limits: &mut Record) -> Result<Limits> {
    Ok(Limits {
        points: limits.number("points")?,
        pairs: limits.number("pairs")?,
        triangles: limits.number("triangles")?,
        values: limits.number("values")?,
    })
}

fn instruction_set(settings: &mut Record) -> Result<Isa> {
    let Some(wanted) = settings.optional("simd", Record::word)? else {
        return Ok(Isa::best());
    };
    let found = Isa::available().into_iter().find(|isa| isa.name() == wanted);
    found.ok_or_else(|| settings.unknown("simd", wanted))
}

/// A forked child inherits the pool without its threads, so a pool belongs to one process.
fn pool(threads: usize) -> Result<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut kept = POOL.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let process = std::process::id();
    // Dropping the parent's pool would wait on locks that no thread here can release.
    std::mem::forget(kept.take_if(|(owner, _)| *owner != process));
    let fitting = kept.as_ref().filter(|(_, pool)| pool.current_num_threads() == threads);
    if let Some((_, pool)) = fitting {
        return Ok(Arc::clone(pool));
    }
    let builder = ThreadPoolBuilder::new().num_threads(threads);
    let pool = Arc::new(builder.build().map_err(|_| Failure::NoThreads)?);
    *kept = Some((process, Arc::clone(&pool)));
    Ok(pool)
}
